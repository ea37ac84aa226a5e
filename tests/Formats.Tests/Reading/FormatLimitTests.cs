using System.IO.Compression;
using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using SdeCluster.Formats.Reading;
using static SdeCluster.Formats.Tests.Reading.BinarySamples;
using static SdeCluster.Formats.Tests.Reading.Fixtures;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>Small files that declare, unpack to or nest too much; and what a CSV file is spared.</summary>
public class FormatLimitTests
{
    private const int LittleMemory = 16 << 20;

    [Theory]
    [InlineData("huge.h5", "long", "10000000000 samples")]
    [InlineData("huge.h5", "chunky", "a chunk of the array is larger than the limit")]
    [InlineData("huge.parquet", null, "too many rows")]
    public void A_declared_size_is_refused_before_memory_is_taken(string file, string? column, string words) =>
        AssertRefusedCheaply(Bytes(file), words, new ReadOptions { Column = column });

    [Fact]
    public void A_mat_file_that_unpacks_too_far_is_refused()
    {
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            WriteTooMuch(packer);
        }

        AssertRefusedCheaply([.. Bytes("vector.mat")[..128], .. Element(15, packed.ToArray())], "limit of 256 MB");
    }

    [Theory]
    [InlineData("y.csv")]
    [InlineData("y.npy")]
    public void An_archive_in_an_archive_that_unpacks_too_far_is_refused(string name)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create, leaveOpen: true))
        {
            using var entry = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
            WriteTooMuch(entry);
        }

        AssertRefusedCheaply(Zip(("inner.zip", packed.ToArray())), "limit of 256 MB");
    }

    [Fact]
    public void Archives_do_not_nest_without_end() =>
        Assert.Contains("more than 3 deep", Refusal(Gzip(Zip(("a", Gzip(Zip(("y", "5\n1\n7"u8.ToArray()))))))));

    [Fact]
    public void A_changed_byte_in_a_zip_is_caught()
    {
        var bytes = Bytes("dated.npz");
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(Y[0]))] ^= 1;
        Assert.Contains("checksum", Refusal(bytes));
    }

    [Fact]
    public void Cells_do_not_nest_without_end()
    {
        byte[] cell = [];
        for (var depth = 0; depth < 100; depth++)
        {
            byte[] flags = [1, 0, 0, 0, 0, 0, 0, 0];
            byte[] shape = [1, 0, 0, 0, 1, 0, 0, 0];
            cell = Element(
                14,
                [.. Element(6, flags), .. Element(5, shape), .. Element(1, "cellcell"u8.ToArray()), .. cell]
            );
        }

        Assert.Contains("nested 32 deep", Refusal([.. Bytes("vector.mat")[..128], .. cell]));
    }

    [Fact]
    public void Sparse_records_are_counted_before_their_cells_are_made() =>
        AssertRefusedCheaply(
            Encoding.UTF8.GetBytes(string.Join('\n', Enumerable.Range(0, 8000).Select(i => $"{{\"k{i}\": 1}}"))),
            "more cells than the limit"
        );

    [Fact]
    public void Json_does_not_nest_without_end() =>
        Assert.Contains("depth", SampleFile.Refusal(new string('[', 100_000)));

    [Fact]
    public void A_long_pause_in_an_edf_is_refused_before_it_is_filled()
    {
        var text = Encoding.Latin1.GetString(Bytes("plus.edf")).Replace("EDF+C", "EDF+D", StringComparison.Ordinal);
        var late = text.Replace(
            "+2\u0014\u0014\0\0\0\0\0\0\0\0\0",
            "+999999999\u0014\u0014\0",
            StringComparison.Ordinal
        );
        AssertRefusedCheaply(Encoding.Latin1.GetBytes(late), "past the limit", new ReadOptions { Column = "1" });
    }

    [Fact]
    public void A_csv_file_loads_no_library_of_another_format()
    {
        var context = new WatchedContext();
        var formats = context.LoadFromAssemblyPath(typeof(SeriesReader).Assembly.Location);
        var options = formats.GetType(typeof(ReadOptions).FullName);
        var read = formats
            .GetType(typeof(SeriesReader).FullName)
            .GetMethod(nameof(SeriesReader.Read), [typeof(string), typeof(byte[]), options]);
        void ReadThere(byte[] bytes) => read.Invoke(null, ["file", bytes, Activator.CreateInstance(options)]);
        string[] libraries = ["PureHDF", "Parquet", "System.Text.Json"];

        ReadThere("date,y\n2020-01-01,5\n2020-01-02,1\n2020-01-03,7\n"u8.ToArray());
        Assert.Empty(context.Asked.Intersect(libraries));

        ReadThere(Bytes("table.h5"));
        ReadThere(Bytes("elapsed.parquet"));
        Assert.Empty(libraries.Except(context.Asked));
    }

    private static void AssertRefusedCheaply(byte[] bytes, string words, ReadOptions options = null)
    {
        var allocated = Allocations.Of(() => Assert.Contains(words, Refusal(bytes, options)));
        Assert.InRange(allocated, 0, LittleMemory);
    }

    private static void WriteTooMuch(Stream stream)
    {
        var megabyte = new byte[1 << 20];
        for (var i = 0; i <= Limits.MostBytes >> 20; i++)
        {
            stream.Write(megabyte);
        }
    }

    private static byte[] Element(int type, byte[] data) =>
        [.. BitConverter.GetBytes(type), .. BitConverter.GetBytes(data.Length), .. data];

    /// <summary>Holds a fresh copy of the reader, and sees each library that it asks for.</summary>
    private sealed class WatchedContext : AssemblyLoadContext
    {
        public List<string> Asked { get; } = [];

        protected override Assembly Load(AssemblyName assemblyName)
        {
            Asked.Add(assemblyName.Name);
            return null;
        }
    }
}
