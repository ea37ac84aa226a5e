using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using static SdeCluster.Formats.Tests.Reading.Fixtures;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>Files written by NumPy, SciPy, h5py, netCDF4, pandas and pyEDFlib, whole and damaged.</summary>
public class IndependentFileTests
{
    private static readonly Dictionary<string, Expected> Files = new()
    {
        ["named.npz"] = new("NumPy .npz", "Y", 250, "second"),
        ["dated.npz"] = new("NumPy .npz", null, 1, "day", "2021-03-01"),
        ["cube.npy"] = new("NumPy", "[2,1,:]", 1, null),
        ["records.npy"] = new("NumPy", null, 1 / 7.0, "day", "2021-03-01"),
        ["finder.zip"] = new("text in zip", null, 1, null),
        ["float.wav"] = new("WAV", "right", 8000, "second"),
        ["vector.mat"] = new("MAT 5", null, 250, "second"),
        ["struct.mat"] = new("MAT 5", "EEG.data[2,:]", 128, "second"),
        ["matrix.mat"] = new("MAT 5", null, 20, null),
        ["datenum.mat"] = new("MAT 5", null, 1, "hour", "2020-07-28"),
        ["cells.mat"] = new("MAT 5", "trial{2}", 1, null),
        ["v73.mat"] = new("MAT 7.3", "rec.data[:,2]", 64, "second"),
        ["groups.h5"] = new("HDF5", "/run/y", 500, "second"),
        ["table.h5"] = new("HDF5", null, 10, null),
        ["texts.h5"] = new("HDF5", null, 1, "day", "2021-03-01"),
        ["links.h5"] = new("HDF5", null, 1, null),
        ["cdf1.nc"] = new("netCDF", null, 1, "day", "2001-01-01") { Missing = [5, 9] },
        ["cdf2.nc"] = new("netCDF", null, 1, "day", "2001-01-01") { Missing = [5, 9] },
        ["cdf5.nc"] = new("netCDF", null, 1, "day", "2001-01-01") { Missing = [5, 9] },
        ["nc4.nc"] = new("netCDF-4", null, 1, "day", "2001-01-01") { Missing = [5, 9] },
        ["lone.nc"] = new("netCDF", null, 40, "second"),
        ["noleap.nc"] = new("netCDF", null, 12, "year", "2000-01"),
        ["360_day.nc"] = new("netCDF", null, 12, "year", "2000-01"),
        ["grid.nc"] = new("netCDF", "sst[:,2,3]", 12, "year", "1960-01"),
        ["unfinished.nc"] = new("netCDF-4", null, 0.1, "minute", "2020-06-01T00:00"),
        ["columns.json"] = new("JSON", "y", 1, "day", "1991-03-01"),
        ["index.json"] = new("JSON", "y", 1, "day", "1991-03-01"),
        ["split.json"] = new("JSON", "y", 1, "day", "1991-03-01"),
        ["table.json"] = new("JSON", "y", 1, "day", "1991-03-01"),
        ["series.json"] = new("JSON", null, 1, "day", "1991-03-01"),
        ["values.json"] = new("JSON", "1", 1, null),
        ["python.json"] = new("JSON", null, 250, "second"),
        ["index.parquet"] = new("Parquet", null, 1, "hour", "2021-03-01T00:00") { Missing = [5] },
        ["elapsed.parquet"] = new("Parquet", null, 50, "second"),
        ["pages2.parquet"] = new("Parquet", null, 1, "day", "1991-03-01"),
        ["delta.parquet"] = new("Parquet", null, 1, "day", "1991-03-01"),
        ["frame.h5"] = new("HDF5", "values_block_0(2)", 1, "day", "2021-03-01"),
        ["plus.edf"] = new("EDF", "eeg fz", 16, "second") { Precision = 30.0 / (1 << 16) },
        ["plus.bdf"] = new("BDF", "Fz", 16, "second") { Precision = 30.0 / (1 << 24) },
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_file_gives_the_series_that_was_put_in_it(string file)
    {
        var expected = Files[file];
        var reading = Read(file, new ReadOptions { Column = expected.Column });

        Assert.Equal(expected.Format, reading.Format);
        Assert.Equal(
            Y.Select((value, t) => expected.Missing.Contains(t) ? double.NaN : value),
            reading.Series.Values,
            (wanted, value) => wanted.Equals(value) || Math.Abs(wanted - value) <= 1.01 * expected.Precision
        );
        Assert.Equal(expected.Rate, reading.Series.Rate, 9);
        Assert.Equal(expected.Unit, reading.Series.TimeUnit);
        if (expected.FirstTime is not null)
        {
            Assert.StartsWith(expected.FirstTime, reading.Series.Times[0]);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_mangled_file_gives_a_series_or_a_message(string file)
    {
        var random = new Random(3);
        var whole = Bytes(file);
        var options = new ReadOptions { Column = Files[file].Column };

        // Much of an HDF5 file is unused room, where damage would try nothing.
        int[] used =
        [
            .. Enumerable
                .Range(0, whole.Length)
                .Where(i => whole.AsSpan(Math.Max(i - 3, 0)..(i + 1)).ContainsAnyExcept((byte)0)),
        ];
        for (var trial = 0; trial < 150; trial++)
        {
            var bytes = trial % 10 == 0 ? whole[..random.Next(whole.Length)] : [.. whole];
            for (var edits = trial % 10 == 0 ? 0 : random.Next(1, 4); edits > 0; edits--)
            {
                byte[] choices = [0, 1, 0x7F, 0xFF, (byte)random.Next(256), (byte)random.Next(256)];
                bytes[used[random.Next(used.Length)]] = choices[random.Next(choices.Length)];
            }

            var error = Record.Exception(() =>
                Assert.DoesNotContain(SeriesReader.Read(file, bytes, options).Series.Values, double.IsInfinity)
            );
            Assert.True(error is null or InvalidInputException, $"Trial {trial}: {error}");
        }
    }

    [Theory]
    [InlineData("vector.mat", "\"Fs = 250\" in the file was taken to give the rate, 250 per second")]
    [InlineData("vector.mat", "Passed over 2 (\"band\")")]
    [InlineData("matrix.mat", "The times are those of variable \"m[:,1]\"")]
    [InlineData("datenum.mat", "MATLAB's day numbers")]
    [InlineData("cells.mat", "\"spectrum\", which holds complex numbers")]
    [InlineData("nc4.nc", "multiplied by 0.05 and 1 was added")]
    [InlineData("nc4.nc", "with -32000, which it holds 1 time")]
    [InlineData("cdf1.nc", "valid range, -500 to 500")]
    [InlineData("noleap.nc", "\"days since 1850-01-01\", in the calendar \"noleap\"")]
    [InlineData("links.h5", "Did not follow 3 links")]
    [InlineData("finder.zip", "Read \"y.csv\", one of the archive's 2 files")]
    [InlineData("python.json", "250 per second")]
    [InlineData("plus.edf", "to give \"uV\"")]
    public void What_the_file_states_is_noted(string file, string words) =>
        AssertNote(Read(file, new ReadOptions { Column = Files[file].Column }), words);

    private sealed record Expected(string Format, string Column, double Rate, string Unit, string FirstTime = null)
    {
        public int[] Missing { get; init; } = [];

        public double Precision { get; init; } = 1e-12;
    }
}
