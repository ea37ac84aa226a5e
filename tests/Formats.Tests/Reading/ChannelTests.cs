using System.Text;
using SdeCluster.Formats.Reading;
using static SdeCluster.Formats.Tests.Reading.BinarySamples;
using static SdeCluster.Formats.Tests.Reading.Fixtures;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>Choosing among a file's variables, channels and members, and what recorders leave unfinished.</summary>
public class ChannelTests
{
    [Theory]
    [InlineData("named.npz", null, "1 (\"y\"), 2 (\"z\"). Choose with --column")]
    [InlineData("named.npz", "x", "no series \"x\"")]
    [InlineData("plus.edf", null, "1 (\"EEG Fz\"), 2 (\"Resp\").")]
    [InlineData(
        "grid.nc",
        null,
        "48 by 2 by 3 (time, lat, lon), which is many series. Choose one with --column 'sst[:,1,1]'"
    )]
    [InlineData("grid.nc", "sst[:,3,1]", "do not fit")]
    [InlineData("cube.npy", null, "--column '[1,1,:]'")]
    [InlineData("cells.mat", "spectrum", "complex numbers")]
    [InlineData("rates.mat", null, "two rates, \"fs = 100\" and \"srate = 200\". Give the right one with --rate")]
    [InlineData("several.zip", null, "--sheet from 1 (\"data/y.csv\"), 2 (\"data/dated.npz\")")]
    [InlineData("huge.h5", "lzf", "h5repack")]
    [InlineData("links.h5", "borrowed", "data that other files store")]
    [InlineData("links.h5", "inner/outside", "no series")]
    [InlineData("level4.mat", null, "level 4 MAT file")]
    [InlineData("frame.feather", null, "Feather")]
    [InlineData("long.parquet", null, "--group")]
    public void A_refusal_says_what_settles_it(string file, string? column, string words) =>
        Assert.Contains(words, Refusal(file, new ReadOptions { Column = column }));

    [Theory]
    [InlineData("named.npz", "all")]
    [InlineData("named.npz", "y,z")]
    [InlineData("groups.h5", "all")]
    [InlineData("struct.mat", "data[2,:],data[1,:]")]
    [InlineData("grid.nc", "sst[:,2,3], sst[:,1,1]")]
    [InlineData("v73.mat", "trial{1},rec.data[:,1]")]
    [InlineData("split.json", "all")]
    public void Several_series_are_read_at_once(string file, string? columns) =>
        Assert.Equal([Y, Z], Each(file, columns).Select(reading => reading.Series.Values.ToArray()));

    [Fact]
    public void The_name_of_a_matrix_takes_each_of_its_channels() =>
        Assert.Equal(["EEG.data[1,:]", "EEG.data[2,:]"], Each("struct.mat", "data").Select(reading => reading.Column));

    [Fact]
    public void Each_signal_of_an_edf_has_its_own_rate_and_annotations_are_none() =>
        Assert.Equal(
            [(48, 16.0), (12, 4.0)],
            Each("plus.edf", "all").Select(reading => (reading.Series.Values.Count, reading.Series.Rate))
        );

    [Fact]
    public void A_valid_range_can_be_overruled()
    {
        var values = Read("cdf1.nc", new ReadOptions { MissingValues = ["NaN"] }).Series.Values;
        Assert.Equal((double.NaN, 100), (values[5], values[9]));
    }

    [Fact]
    public void An_age_with_units_counts_back()
    {
        var series = Read("core.nc").Series;
        Assert.Equal(Enumerable.Reverse(Y), series.Values);
        Assert.Equal((0.05, "year"), (series.Rate, series.TimeUnit));
    }

    [Fact]
    public void Times_of_another_length_are_not_dropped_in_silence() =>
        AssertNote(Read("misfit.npz", new ReadOptions { Column = "y" }), "\"t\" was not used for the times");

    [Fact]
    public void Dates_that_matlab_holds_as_text_are_reported() =>
        AssertNote(Read("datestr.mat"), "\"dates\", which holds times written as text");

    [Fact]
    public void A_given_rate_settles_two_stated_ones() =>
        Assert.Equal(200, Read("rates.mat", new ReadOptions { Rate = 200 }).Series.Rate);

    [Theory]
    [InlineData("1")]
    [InlineData("dated.npz")]
    [InlineData("DATA/y.csv")]
    public void A_file_in_an_archive_is_chosen_by_number_name_or_path(string member) =>
        Assert.Equal(Y, Read("several.zip", new ReadOptions { Sheet = member }).Series.Values);

    [Fact]
    public void A_long_parquet_table_is_split_by_its_group()
    {
        var reading = DataFile.Read("formats/long.parquet", "--group site");
        Assert.Equal(Y, reading.Series.Values);
        AssertNote(reading, "Skipped 1 column of lists");
    }

    [Fact]
    public void Named_times_that_are_uneven_can_be_resampled()
    {
        var options = new ReadOptions { Time = ["when"] };
        Assert.Contains("--resample", Refusal("uneven.npz", options));
        Assert.Equal(0.25, Read("uneven.npz", options with { Resample = "4" }).Series.Rate);
    }

    [Fact]
    public void Several_variables_can_be_the_parts_of_a_date()
    {
        var series = Read("parts.npz", new ReadOptions { Time = ["yr", "mo"] }).Series;
        Assert.Equal(Y, series.Values);
        Assert.Equal((12, "1990-01"), (series.Rate, series.Times[0]));
    }

    [Fact]
    public void An_edf_that_does_not_count_its_records_is_read_to_its_last_whole_one()
    {
        var bytes = Bytes("plus.edf")[..^10];
        "-1      "u8.CopyTo(bytes.AsSpan(236));
        var reading = SampleFile.Read(bytes, new ReadOptions { Column = "1" });
        Assert.Equal(32, reading.Series.Values.Count);
        AssertNote(reading, "Read the 2 whole records");
    }

    [Fact]
    public void A_pause_in_an_edf_is_a_gap()
    {
        var text = Encoding.Latin1.GetString(Bytes("plus.edf")).Replace("EDF+C", "EDF+D", StringComparison.Ordinal);
        var bytes = Encoding.Latin1.GetBytes(
            text.Replace("+2\u0014\u0014", "+3\u0014\u0014", StringComparison.Ordinal)
        );
        var joined = SampleFile
            .Read(bytes, new ReadOptions { Column = "1", IgnoreTimes = true })
            .Series.Values.ToArray();
        var reading = SampleFile.Read(bytes, new ReadOptions { Column = "1" });

        Assert.Equal([.. joined[..32], .. Enumerable.Repeat(double.NaN, 16), .. joined[32..]], reading.Series.Values);
        AssertNote(reading, "1 pause, of 1 s");
    }

    [Fact]
    public void A_streamed_netcdf_is_read_to_its_end()
    {
        var bytes = Bytes("lone.nc");
        bytes.AsSpan(4, 4).Fill(0xFF);
        Assert.Equal(Y, SampleFile.Read(bytes).Series.Values);
    }

    [Theory]
    [InlineData("rf64.wav")]
    [InlineData("ffpipe.wav")]
    public void A_wav_without_32_bit_sizes_is_read_whole(string file)
    {
        var series = DataFile.Read(file).Series;
        Assert.Equal((400, 8000, 3091), (series.Values.Count, series.Rate, series.Values[0]));
    }

    [Theory]
    [InlineData(0u)]
    [InlineData(0x7FFF_F000u)]
    [InlineData(0x8000_0000u)]
    public void Each_writer_s_placeholder_for_a_wav_s_size_is_known(uint size)
    {
        var bytes = File.ReadAllBytes(DataFile.PathOf("ffpipe.wav"));
        BitConverter.GetBytes(size).CopyTo(bytes, 40);
        var reading = SampleFile.Read(bytes);
        Assert.Equal(400, reading.Series.Values.Count);
        AssertNote(reading, "written to a pipe");
    }

    [Fact]
    public void An_eight_bit_wav_is_centred() =>
        Assert.Equal([15, -128, 127, 0], SampleFile.Read(Wave(new(100, 8, 1), [143, 0, 255, 128])).Series.Values);

    [Theory]
    [InlineData(0, "SIMPLE  =                    T", "a FITS file", "astropy")]
    [InlineData(0, "000001D ANMO 00BHZIU\u0007\u00E4", "miniSEED", "obspy")]
    [InlineData(0, "fLaC", "FLAC", "ffmpeg")]
    [InlineData(0, "BZh91AY&SY", "bzip2", "bzip2 -d")]
    [InlineData(257, "ustar", "tar", "tar -x")]
    [InlineData(0, "X\n\0\0\0\u0003", "RDS", "write.csv")]
    public void Another_format_is_named_with_a_way_to_convert_it(int offset, string mark, string name, string tool)
    {
        var bytes = new byte[1024];
        Encoding.Latin1.GetBytes(mark).CopyTo(bytes, offset);
        var refusal = Refusal(Gzip(bytes));
        Assert.Contains(name, refusal);
        Assert.Contains(tool, refusal);
    }

    [Fact]
    public void A_sac_file_is_named()
    {
        var bytes = new byte[1024];
        bytes[304] = 6;
        "-12345  "u8.CopyTo(bytes.AsSpan(464));
        Assert.Contains("a SAC recording", Refusal(bytes));
    }

    [Theory]
    [InlineData("0       15\n1       -2\n2       7\n")]
    [InlineData("CDF\n15\n-2\n7\n")]
    [InlineData("PAR1\n15\n-2\n7\n")]
    [InlineData("GRIB\n15\n-2\n7\n")]
    [InlineData("{\"gain\": \"high\"}\ny\n15\n-2\n7\n")]
    [InlineData("[Data]\n15\n-2\n7\n")]
    public void Text_that_starts_like_another_format_stays_text(string text) =>
        Assert.Equal([15, -2, 7], SampleFile.Read(text).Series.Values);

    private static List<SeriesReading> Each(string file, string columns) =>
        SeriesReader.ReadEach(DataFile.PathOf($"formats/{file}"), [columns], new ReadOptions(), skipped =>
            Assert.Fail(skipped.Error)
        );
}
