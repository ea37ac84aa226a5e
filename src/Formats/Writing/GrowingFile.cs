namespace SdeCluster.Formats.Writing;

/// <summary>A file that is written under another name, and takes its own when it is complete. If it never is, it leaves nothing.</summary>
internal sealed class GrowingFile : IDisposable
{
    private readonly string _path;
    private readonly FileStream _stream;
    private StreamWriter? _text;

    public GrowingFile(string path)
    {
        _path = path;
        _stream = new FileStream(Temporary, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16);
    }

    public Stream Stream => _stream;

    public TextWriter Text => _text ??= new StreamWriter(_stream, leaveOpen: true) { NewLine = "\n" };

    private string Temporary => _path + ".partial";

    public void Complete()
    {
        _text?.Dispose();
        _stream.Flush(flushToDisk: true);
        _stream.Dispose();
        File.Move(Temporary, _path, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            _stream.Dispose();
        }
        finally
        {
            File.Delete(Temporary);
        }
    }
}
