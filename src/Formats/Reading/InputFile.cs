using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading;

/// <summary>Gets a file's bytes, or says in plain words why it cannot.</summary>
internal static class InputFile
{
    public static byte[] ReadBytes(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException("this is a folder. Give the path of a file in it.");
        }

        try
        {
            // Shared, so that a file still open in a spreadsheet can be read.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var bytes = new MemoryStream();
            file.CopyTo(bytes);
            return bytes.ToArray();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InvalidInputException("no such file. Check the spelling and the folder.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InvalidInputException("no permission to read this file. Change its permissions, or use a copy.", error);
        }
        catch (IOException error)
        {
            throw new InvalidInputException($"the file cannot be read ({error.Message.TrimEnd('.')}). Try a copy on a local disk.", error);
        }
    }
}
