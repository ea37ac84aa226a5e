using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading;

/// <summary>Gets a file's bytes, or says in plain words why it cannot.</summary>
internal static class InputFile
{
    public const string StandardInput = "-";

    public static byte[] ReadBytes(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException("this is a folder. Give the path of a file in it.");
        }

        try
        {
            // Shared, so that a file still open in a spreadsheet can be read.
            using var file =
                path == StandardInput
                    ? Console.OpenStandardInput()
                    : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            Limits.CheckBytes(file.CanSeek ? file.Length : 0);

            // A pipe does not tell its length, so it is counted as it comes.
            var (whole, buffer) = (new MemoryStream(file.CanSeek ? (int)file.Length : 0), new byte[1 << 20]);
            while (file.Read(buffer) is > 0 and var count)
            {
                Limits.CheckBytes(whole.Length + count);
                whole.Write(buffer, 0, count);
            }

            var bytes = whole.Length == whole.Capacity ? whole.GetBuffer() : whole.ToArray();
            Binary.OtherFormats.RefuseSamples(path, bytes);
            return bytes;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InvalidInputException("no such file. Check the spelling and the folder.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InvalidInputException(
                "no permission to read this file. Change its permissions, or use a copy.",
                error
            );
        }
        catch (IOException error)
        {
            throw new InvalidInputException(
                $"the file cannot be read ({error.Message.TrimEnd('.')}). Try a copy on a local disk.",
                error
            );
        }
    }
}
