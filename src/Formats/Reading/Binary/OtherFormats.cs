using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Names the formats that are known and not read, each with a way to convert it.</summary>
internal static partial class OtherFormats
{
    private const int HeadLength = 512;
    private const string Wfdb = "part of a WFDB recording";
    private const string BrainVision = "part of a BrainVision recording";

    // A name, an offset, the bytes that may stand there, and a remedy. Marks that text could start with include bytes that it cannot.
    private static readonly string[][] Known =
    [
        .. Reports
            .WebAssets.Read(typeof(OtherFormats).Assembly, "other-formats.tsv")
            .TrimEnd()
            .Split('\n')
            .Skip(1)
            .Select(line => line.TrimEnd().Split('\t')),
    ];

    public static void Refuse(byte[] bytes)
    {
        var head = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, HeadLength));
        bool IsMarked(string[] format) =>
            int.TryParse(format[1], out var offset)
            && head.Length > offset
            && format[2].Split('|').Any(mark => head.AsSpan(offset).StartsWith(Regex.Unescape(mark)));
        var name = Array.Find(Known, IsMarked)?[0]
            ?? (
                IsMiniSeed(bytes) ? "a miniSEED recording"
                : IsSac(bytes) || SacAsText().IsMatch(head) ? "a SAC recording"
                : IsMat4(bytes) ? "a level 4 MAT file"
                : bytes is [0x80, >= 2 and <= 5, .., (byte)'.'] ? "a Python pickle"
                : WfdbHeader().IsMatch(head) ? Wfdb
                : BrainVisionHeader().IsMatch(head) ? BrainVision
                : null
            );
        if (name is not null)
        {
            throw Refusal(name);
        }
    }

    /// <summary>Bare samples have no mark. They are known by the header that lies beside them.</summary>
    public static void RefuseSamples(string path, ReadOnlySpan<byte> bytes)
    {
        bool IsBeside(string extension) => File.Exists(Path.ChangeExtension(path, extension));
        if (
            Path.GetExtension(path).ToUpperInvariant() is ".DAT" or ".EEG" or ".SEG"
            && bytes.ContainsAnyInRange((byte)0, (byte)8)
            && (IsBeside("hea") || IsBeside("vhdr"))
        )
        {
            throw Refusal(IsBeside("hea") ? Wfdb : BrainVision);
        }
    }

    public static InvalidInputException Refusal(string name) =>
        new($"this is {name}, which is not read. {Known.Single(format => format[0] == name)[3]}");

    /// <summary>Version 3 has a mark. Version 2 has a sequence number, a letter for the quality and, further on, a binary time.</summary>
    private static bool IsMiniSeed(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'M', (byte)'S', 3, ..]
        || (
            bytes.Length >= 48
            && !bytes[..6].Trim(" \0"u8).ContainsAnyExceptInRange((byte)'0', (byte)'9')
            && "DRQM"u8.Contains(bytes[6])
            && bytes[7] is (byte)' ' or 0
            && (bytes[20] is 7 or 8 || bytes[21] is 7 or 8)
        );

    /// <summary>The header's version, 6 or 7, has a fixed place. Unset fields hold -12345, or else the count of samples fits the length.</summary>
    private static bool IsSac(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= 632
        && bytes[304..308] is [6 or 7, 0, 0, 0] or [0, 0, 0, 6 or 7]
        && (
            bytes[440..632].IndexOf("-12345"u8) >= 0
            || Word(bytes[316..], bigEndian: bytes[304] == 0) == (bytes.Length - 632) / 4
        );

    private static uint Word(ReadOnlySpan<byte> at, bool bigEndian) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(at) : BinaryPrimitives.ReadUInt32LittleEndian(at);

    /// <summary>Five integers (type, rows, columns, whether complex, length of the name), and the name with a final zero.</summary>
    private static bool IsMat4(ReadOnlySpan<byte> bytes)
    {
        const int HeaderSize = 20;
        if (bytes.Length <= HeaderSize)
        {
            return false;
        }

        var bigEndian = bytes[16] == 0;
        var nameLength = Word(bytes[16..], bigEndian);
        return Word(bytes, bigEndian) < 5000
            && Word(bytes[12..], bigEndian) <= 1
            && nameLength is > 1 and <= 64
            && bytes[HeaderSize..].IndexOf((byte)0) == nameLength - 1;
    }

    // Lines of five numbers 15 wide, of which the first few are mostly unset.
    [GeneratedRegex(@"\A([ 0-9.eE+-]{75}\r?\n){3}(?<=(-12345\.0[^$]*?){3})")]
    private static partial Regex SacAsText();

    // The record's name and its number of signals; then a signal's file and the number of its format.
    [GeneratedRegex(@"\A(#.*\n)*[\w-]+ +[0-9]+\b.*\n(#.*\n)*\S+\.(dat|mat|edf|d[0-9]+) +[0-9]+")]
    private static partial Regex WfdbHeader();

    [GeneratedRegex(@"\A.{0,3}Brain ?Vision .*(Header|Marker) File")]
    private static partial Regex BrainVisionHeader();
}
