namespace SdeCluster.Formats.Writing;

/// <summary>Writes a file so that a reader, or a crash, sees the old content or the new and never a part.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        var temporary = path + ".partial";
        try
        {
            using (var stream = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public static void Write(string path, ReadOnlyMemory<byte> content) =>
        Write(path, (Stream stream) => stream.Write(content.Span));

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, (Stream stream) =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    public static void WriteText(string path, string text) => WriteText(path, writer => writer.Write(text));
}
