namespace SdeCluster.Formats.Writing;

/// <summary>Writes a file so that a reader, or a crash, sees the old content or the new and never a part.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        using var file = new GrowingFile(path);
        write(file.Stream);
        file.Complete();
    }

    public static void Write(string path, ReadOnlyMemory<byte> content) =>
        Write(path, (Stream stream) => stream.Write(content.Span));

    public static void WriteText(string path, Action<TextWriter> write)
    {
        using var file = new GrowingFile(path);
        write(file.Text);
        file.Complete();
    }

    public static void WriteText(string path, string text) => WriteText(path, writer => writer.Write(text));
}
