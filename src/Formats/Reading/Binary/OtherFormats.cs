using System.Buffers.Binary;
using System.Text;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>Names the formats that are known and not read, each with a way to convert it.</summary>
internal static class OtherFormats
{
    private const int HeadLength = 512;
    private const string WithFfmpeg = "Convert it with: ffmpeg -i FILE out.wav";

    /// <summary>Each format's name, the bytes that mark it and their offset. Marks that text could start with include bytes that it cannot.</summary>
    private static readonly (string Name, int Offset, string Mark, string Remedy)[] Marked =
    [
        (
            "a FITS file",
            0,
            "SIMPLE  =                    T",
            "Convert it in Python with: astropy.table.Table.read(FILE).write('out.csv')"
        ),
        ("FLAC audio", 0, "fLaC", WithFfmpeg),
        ("MP3 audio", 0, "ID3\u0002", WithFfmpeg),
        ("MP3 audio", 0, "ID3\u0003", WithFfmpeg),
        ("MP3 audio", 0, "ID3\u0004", WithFfmpeg),
        ("Ogg audio", 0, "OggS\0", WithFfmpeg),
        ("AIFF audio", 0, "FORM\0", WithFfmpeg),
        ("big-endian WAV audio", 0, "RIFX", WithFfmpeg),
        ("Wave64 audio", 0, "riff.\u0091", WithFfmpeg),
        ("Sun audio", 0, ".snd\0", WithFfmpeg),
        ("MP4 audio or video", 3, "\u0018ftyp", WithFfmpeg),
        ("MP4 audio or video", 3, "\u001Cftyp", WithFfmpeg),
        ("MP4 audio or video", 3, " ftypM4A ", WithFfmpeg),
        ("MP4 audio or video", 3, " ftypisom", WithFfmpeg),
        (
            "a Feather or Arrow file",
            0,
            "ARROW1\0",
            "Convert it in Python with: pandas.read_feather(FILE).to_parquet('out.parquet')"
        ),
        (
            "a Feather file",
            0,
            "FEA1\0",
            "Convert it in Python with: pandas.read_feather(FILE).to_parquet('out.parquet')"
        ),
        ("an encrypted Parquet file", 0, "PARE\u0015", "Save it again without encryption."),
        (
            "an SQLite database",
            0,
            "SQLite format 3\0",
            "Export a table with: sqlite3 -header -csv FILE 'select * from TABLE' > out.csv"
        ),
        ("a bzip2 archive", 4, "1AY&SY", "Unpack it with: bzip2 -dk FILE"),
        (
            "an xz archive",
            0,
            "\u00FD7zXZ\0",
            "Unpack it with: xz -dk FILE. If it is R's data, load it in R and use write.csv."
        ),
        ("a Zstandard archive", 0, "(\u00B5/\u00FD", "Unpack it with: zstd -d FILE"),
        ("an LZ4 archive", 0, "\u0004\"M\u0018", "Unpack it with: lz4 -d FILE"),
        ("a compress (.Z) archive", 0, "\u001F\u009D", "Unpack it with: gzip -dk FILE"),
        ("a 7z archive", 0, "7z\u00BC\u00AF'\u001C", "Unpack it with: 7z x FILE"),
        ("a RAR archive", 0, "Rar!\u001A\u0007", "Unpack it with: unrar x FILE"),
        ("a tar archive", 257, "ustar\0", "Unpack it with: tar -xf FILE"),
        ("a tar archive", 257, "ustar  \0", "Unpack it with: tar -xf FILE"),
        ("a PDF document", 0, "%PDF-", "Get its text with: pdftotext -layout FILE out.txt, and keep only the table."),
        ("a GRIB file", 0, "GRIB\0", "Convert it with: cdo -f nc copy FILE out.nc"),
        ("an HDF4 file", 0, "\u000E\u0003\u0013\u0001", "Convert it with: h4toh5 FILE out.h5"),
        (
            "a NASA CDF file",
            0,
            "\u00CD\u00F3\0\u0001",
            "Read it in Python with cdflib.CDF(FILE).varget(NAME), and save that with numpy.save."
        ),
        (
            "a TDMS file",
            0,
            "TDSm",
            "Convert it in Python with: nptdms.TdmsFile.read(FILE).as_dataframe().to_csv('out.csv')"
        ),
        (
            "an OpenDocument spreadsheet",
            30,
            "mimetypeapplication/vnd.oasis.opendocument",
            "Save it as .xlsx, or convert it with: soffice --convert-to xlsx FILE"
        ),
        ("an R data file (RDS)", 0, "X\n\0\0\0", "Convert it in R with: write.csv(readRDS(FILE), 'out.csv')"),
        ("an R workspace (RData)", 0, "RDX2\n", "In R, load(FILE) and save the series with write.csv."),
        ("an R workspace (RData)", 0, "RDX3\n", "In R, load(FILE) and save the series with write.csv."),
        ("a Stata file", 0, "<stata_dta>", "Convert it in Python with: pandas.read_stata(FILE).to_csv('out.csv')"),
        ("an SPSS file", 0, "$FL2@(#)", "Convert it in Python with: pandas.read_spss(FILE).to_csv('out.csv')"),
        (
            "an Axon (ABF) recording",
            0,
            "ABF2\0",
            "Read it in Python with pyabf.ABF(FILE).sweepY, and save that with numpy.save."
        ),
        ("a PNG picture", 0, "\u0089PNG", "Give the file of numbers that it was drawn from."),
        ("a JPEG picture", 0, "\u00FF\u00D8\u00FF", "Give the file of numbers that it was drawn from."),
    ];

    public static void Refuse(byte[] bytes)
    {
        var head = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, HeadLength));
        foreach (var (name, offset, mark, remedy) in Marked)
        {
            if (head.Length > offset && head.AsSpan(offset).StartsWith(mark))
            {
                throw Refusal(name, remedy);
            }
        }

        const string WithObspy = "Convert it in Python with: obspy.read(FILE).write('out.txt', format='TSPAIR')";
        if (IsMiniSeed(bytes) || IsSac(bytes))
        {
            throw Refusal(IsMiniSeed(bytes) ? "a miniSEED recording" : "a SAC recording", WithObspy);
        }

        if (IsMat4(bytes))
        {
            throw Refusal("a level 4 MAT file", "Load it in MATLAB or Octave, and save it with: save -v7 out.mat");
        }

        if (bytes is [0x80, >= 2 and <= 5, .., (byte)'.'])
        {
            throw Refusal(
                "a Python pickle",
                "If you trust it, load it in Python and save the series with numpy.save or to_csv."
            );
        }

        // The header of an MPEG frame of layer 3. The byte order mark of UTF-16 would be one of layer 1.
        if (bytes is [0xFF, 0xFB or 0xFA or 0xF3 or 0xF2 or 0xE3, ..])
        {
            throw Refusal("MP3 audio", WithFfmpeg);
        }
    }

    private static InvalidInputException Refusal(string name, string remedy) =>
        new($"this is {name}, which is not read. {remedy}");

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

    /// <summary>The header's version, 6 or 7, has a fixed place, and unset fields hold -12345.</summary>
    private static bool IsSac(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= 632
        && bytes[304..308] is [6 or 7, 0, 0, 0] or [0, 0, 0, 6 or 7]
        && bytes[440..632].IndexOf("-12345"u8) >= 0;

    /// <summary>Five integers (type, rows, columns, whether complex, length of the name), and the name with a final zero.</summary>
    private static bool IsMat4(ReadOnlySpan<byte> bytes)
    {
        const int HeaderSize = 20;
        if (bytes.Length <= HeaderSize)
        {
            return false;
        }

        var bigEndian = bytes[16] == 0;
        static uint Word(ReadOnlySpan<byte> at, bool bigEndian) =>
            bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(at) : BinaryPrimitives.ReadUInt32LittleEndian(at);
        var nameLength = Word(bytes[16..], bigEndian);
        return Word(bytes, bigEndian) < 5000
            && Word(bytes[12..], bigEndian) <= 1
            && nameLength is > 1 and <= 64
            && bytes[HeaderSize..].IndexOf((byte)0) == nameLength - 1;
    }
}
