using System.IO.Compression;
using System.IO.Hashing;
using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>A zip archive, which may be a workbook, NumPy's .npz, or files to choose from.</summary>
internal sealed partial class Zip : IDisposable
{
    private readonly ZipArchive archive;
    private readonly List<ZipArchiveEntry> files;
    private readonly long before;

    /// <param name="bytes">The archive.</param>
    /// <param name="before">The bytes that any archives around it have unpacked to.</param>
    public Zip(byte[] bytes, long before)
    {
        this.before = before;
        archive = new ZipArchive(new MemoryStream(bytes));
        files = [.. archive.Entries.Where(entry => !Litter().IsMatch(entry.FullName))];
    }

    public bool IsWorkbook => files.Exists(file => WorkbookPart().IsMatch(file.FullName));

    public bool IsNumpy =>
        files.Count > 0 && files.TrueForAll(file => file.FullName.EndsWith(".npy", StringComparison.Ordinal));

    public static bool Matches(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    public void CheckWhole() =>
        Limits.CheckBytes(before + archive.Entries.Sum(file => file.Length), "the unpacked file");

    public List<Variable> Arrays()
    {
        Limits.CheckStructure(files.Count, depth: 0);
        CheckWhole();
        return [.. files.SelectMany(file => NumpyFile.Read(Unpack(file), file.FullName[..^".npy".Length]))];
    }

    /// <summary>The file that <see cref="Setting.Sheet"/> names, or the only one with data; and what is left of the option for that file.</summary>
    public (byte[] Content, string? Sheet) Choose(string? wanted, List<string> notes)
    {
        var data = files.Count == 1 ? files : files.FindAll(file => !Documentation().IsMatch(file.Name));
        var (chosen, sheet) = wanted is null ? (null, null) : Named(wanted.Trim());
        if (chosen is null && data is [var only])
        {
            (chosen, sheet) = (only, wanted);
        }

        if (chosen is null)
        {
            var cause = wanted is null
                ? "the archive holds several files"
                : $"the archive has no file {Wording.Quote(wanted)}";

            throw new InvalidInputException(
                files.Count == 0
                    ? "the archive is empty. Give a file that holds the series."
                    : $"{cause}. Choose with {Setting.Sheet} from {Wording.Listed(files, (file, i) => $"{i + 1} ({Wording.Quote(file.FullName)})")}."
            );
        }

        if (files.Count > 1)
        {
            notes.Add(
                $"Read {Wording.Quote(chosen.FullName)}, one of the archive's {files.Count} files. {Setting.Sheet} chooses another."
            );
        }

        return (Unpack(chosen), sheet);
    }

    public void Dispose() => archive.Dispose();

    /// <summary>A file by its path, name or number. After a slash may follow the name of a sheet or a file inside it.</summary>
    private (ZipArchiveEntry? File, string? Inside) Named(string wanted)
    {
        // With one file there is nothing to choose, and a number is that of a sheet in it.
        Func<ZipArchiveEntry, int, string>[] spellings =
            files.Count == 1
                ? [(file, _) => file.FullName, (file, _) => file.Name]
                : [(file, _) => file.FullName, (file, _) => file.Name, (_, i) => $"{i + 1}"];
        foreach (var spell in spellings)
        {
            var found = files
                .Select((file, i) => (File: file, Name: spell(file, i)))
                .Where(entry => $"{wanted}/".StartsWith($"{entry.Name}/", StringComparison.OrdinalIgnoreCase));
            if (found.ToList() is [var (file, name)])
            {
                return (file, wanted.Length > name.Length ? wanted[(name.Length + 1)..] : null);
            }
        }

        return (null, null);
    }

    private byte[] Unpack(ZipArchiveEntry file)
    {
        if (file.IsEncrypted)
        {
            throw new InvalidInputException("the archive is locked with a password. Unpack it first.");
        }

        Limits.CheckBytes(before + file.Length, "the unpacked file");
        var bytes = Unpacking.Read(file.Open, before);

        // ZipArchive does not compare the checksum, and a changed digit would pass for data.
        return Crc32.HashToUInt32(bytes) == file.Crc32
            ? bytes
            : throw new InvalidDataException("a file in it fails its checksum");
    }

    /// <summary>Folders, and what file managers leave in them.</summary>
    [GeneratedRegex(@"[/\\]$|(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$|desktop\.ini$)", RegexOptions.IgnoreCase)]
    private static partial Regex Litter();

    [GeneratedRegex(@"(^|[/\\])workbook\.(xml|bin)(\.rels)?$", RegexOptions.IgnoreCase)]
    private static partial Regex WorkbookPart();

    [GeneratedRegex(
        @"^(read_?me|licen[cs]e|copying|citation|changelog)|meta_?dat|\.(md|pdf|html?|xml|docx?|rtf|png|jpe?g|svg|py|r|m)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Documentation();
}
