using System.IO.Compression;
using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Formats.Reading.Binary;
using SdeCluster.Formats.Reading.Binary.Columnar;
using SdeCluster.Formats.Reading.Binary.Hdf5;
using SdeCluster.Formats.Reading.Json;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Text;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>A file opened by its content, whatever its name.</summary>
/// <param name="Format">What it turned out to be.</param>
/// <param name="Source">Its series.</param>
/// <param name="Notes">What the user should know about all of them.</param>
internal sealed record SeriesFile(string Format, ISeriesSource Source, IReadOnlyList<string> Notes)
{
    private const int MostArchives = 3;

    public static SeriesFile Open(byte[] content, ReadOptions options)
    {
        Limits.CheckBytes(content.Length);
        return Open(content, options, notes: [], archives: 0, unpacked: 0);
    }

    /// <summary>Opens a file that lay in some archives, which have unpacked to so many bytes between them.</summary>
    private static SeriesFile Open(byte[] bytes, ReadOptions options, List<string> notes, int archives, long unpacked)
    {
        SeriesFile Inside(string archive, byte[] content, string? sheet)
        {
            var inner =
                archives < MostArchives
                    ? Open(content, options with { Sheet = sheet }, notes, archives + 1, unpacked + content.Length)
                    : throw new InvalidInputException(
                        $"the file has archives more than {MostArchives} deep in each other. Unpack it first."
                    );
            return inner with { Format = $"{inner.Format} in {archive}" };
        }

        if (bytes is [0x1F, 0x8B, ..])
        {
            return Inside(
                "gzip",
                Decoding.Run("gzip", () =>
                    Unpacking.Read(() => new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress), unpacked)
                ),
                options.Sheet
            );
        }

        OtherFormats.Refuse(bytes);
        if (!Zip.Matches(bytes))
        {
            return bytes is [0xD0, 0xCF, 0x11, 0xE0, ..]
                ? OfWorkbook(bytes, options, notes)
                : OfPlain(bytes, options, notes);
        }

        using var zip = Decoding.Run("zip or Excel", () => new Zip(bytes, unpacked));
        if (zip.IsWorkbook)
        {
            zip.CheckWhole();
            return OfWorkbook(bytes, options, notes);
        }

        if (zip.IsNumpy)
        {
            var arrays = Decoding.Run("NumPy .npz", zip.Arrays);
            return Decoding.Run("NumPy .npz", () => NamedCells.OfPython(arrays)) is { } table
                ? new SeriesFile("arrays from Python", TableSource.Of(table, options, notes), notes)
                : OfArrays("NumPy .npz", () => arrays, options, notes);
        }

        var (member, sheet) = Decoding.Run("zip", () => zip.Choose(options.Sheet, notes));
        return Inside("zip", member, sheet);
    }

    private static SeriesFile OfPlain(byte[] bytes, ReadOptions options, List<string> notes)
    {
        if (WaveFile.Matches(bytes))
        {
            return OfArrays("WAV", () => WaveFile.Read(bytes, notes), options, notes);
        }

        if (NumpyFile.Matches(bytes))
        {
            return OfArrays("NumPy", () => NumpyFile.Read(bytes, name: ""), options, notes);
        }

        if (EdfHeader.Matches(bytes))
        {
            return OfArrays(
                new EdfHeader(bytes).IsBdf ? "BDF" : "EDF",
                () => EdfFile.Read(bytes, options, notes),
                options,
                notes
            );
        }

        if (NetCdfFile.Matches(bytes))
        {
            return OfArrays("netCDF", () => NetCdfFile.Read(bytes, notes), options, notes);
        }

        if (MatFile.Version(bytes) == 1)
        {
            return OfArrays("MAT 5", () => MatFile.Read(bytes), options, notes);
        }

        if (Hdf5File.Start(bytes) is not null)
        {
            var (format, variables) = Decoding.Run("HDF5", () =>
                Hdf5File.Read(bytes, isMatlab: MatFile.Version(bytes) == 2, notes)
            );
            return OfArrays(format, () => variables, options, notes);
        }

        // The mark is followed by a page's header or the footer, and either starts with a 32-bit field.
        if (bytes.AsSpan().StartsWith("PAR1\u0015"u8))
        {
            NoteUnused(options.Sheet, Setting.Sheet, "Parquet", notes);
            return OfColumns(
                "Parquet",
                Decoding.Run("Parquet", () => ParquetFile.Read(bytes, options, notes)),
                new Statements([]),
                options,
                notes
            );
        }

        var text = TextFile.Decode(bytes);
        if (JsonText.Standardise(text) is { } json)
        {
            var (columns, stated) = Decoding.Run("JSON", () => JsonFile.Read(json, options, notes));
            return OfColumns("JSON", columns, stated, options, notes);
        }

        NoteUnused(options.Sheet, Setting.Sheet, "text", notes);
        return new SeriesFile("text", TextFile.Open(text, options, notes), notes);
    }

    private static SeriesFile OfWorkbook(byte[] bytes, ReadOptions options, List<string> notes)
    {
        var rows = Decoding.Run("Excel", () => Workbook.Read(bytes, options, notes));
        return new SeriesFile("Excel", TableSource.Of(rows, Separator.Tab, options, notes), notes);
    }

    private static SeriesFile OfArrays(
        string format,
        Func<List<Variable>> read,
        ReadOptions options,
        List<string> notes
    )
    {
        NoteUnused(options.Sheet, Setting.Sheet, format, notes);
        NoteUnused(options.HeaderLine, Setting.HeaderLine, format, notes);
        return new SeriesFile(format, new Recording(format, Decoding.Run(format, read), options), notes);
    }

    private static SeriesFile OfColumns(
        string format,
        List<NamedCells> columns,
        Statements stated,
        ReadOptions options,
        List<string> notes
    )
    {
        NoteUnused(options.HeaderLine, Setting.HeaderLine, format, notes);
        var table = NamedCells.ToTable(columns, "row") with { Stated = stated };
        return new SeriesFile(format, TableSource.Of(table, options, notes), notes);
    }

    private static void NoteUnused(object? value, Setting option, string format, List<string> notes)
    {
        if (value is not null)
        {
            notes.Add($"{option} was not used, as it does not apply to {format}.");
        }
    }
}
