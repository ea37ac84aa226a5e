using System.Text;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using static SdeCluster.Formats.Tests.Reading.BinarySamples;
using static SdeCluster.Formats.Tests.Reading.Fixtures;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>What a format, or a community that uses it, says beside the plain numbers.</summary>
public class ConventionTests
{
    private const double Usual = 9.707704;

    [Theory]
    [InlineData("h_room.h5", "--column y[3,:]", 1000, 300.0185)]
    [InlineData("h_swmr_b_gzip.h5", "--column y[2,:]", 1000, 199.9564)]
    [InlineData("h_12bit.h5", "", 240, 0.5208333)]
    [InlineData("h_user.h5", "", 240, Usual)]
    [InlineData("pd_td.h5", "", 240, Usual, 250, "second")]
    [InlineData("nwb_chconv.nwb", "--column data[:,2]", 240, 0.0001939291, 30000, "second")]
    [InlineData("e_log.edf", "", 240, 46.43761, 20, "second")]
    [InlineData("nc_unsigned.nc", "", 240, 32768.02)]
    [InlineData("nc_T.nc", "--column T", 240, 279.7077, 1, "hour")]
    [InlineData("nc_noleap30.nc", "", 240, Usual, 1 / 30.0, "day")]
    [InlineData("nc_cdoabs.nc", "", 240, Usual, 1 / 6.0, "hour", "2020-01-01T00:00")]
    [InlineData("nc_packeddate.nc", "", 240, Usual, 1, "hour", "2020-03-15T00:00")]
    [InlineData("np_td10ms.npz", "", 240, Usual, 100, "second")]
    [InlineData("np_10mhz.npz", "", 240, Usual, 1e7, "second")]
    [InlineData("pq_range_ms.parquet", "", 240, Usual, 250, "second")]
    [InlineData("pq_period_d.parquet", "", 240, Usual, 1, "day", "2025-01-01")]
    [InlineData("pq_dur.parquet", "", 240, Usual, 250, "second")]
    [InlineData("pq_tz_bday.parquet", "", 240, Usual, 1, "weekday", "2024-01-01")]
    [InlineData("pq_dec38_30.parquet", "", 240, -0.2922962)]
    [InlineData("x_clock.xlsx", "", 240, 10.00491, 1 / 30.0, "minute")]
    [InlineData("w_20.wav", "", 240, -199509.0, 8000, "second")]
    [InlineData("samp-freq.saf", "--column 1", 200, -70.64, 50, "second")]
    [InlineData("year-dot-month.csv", "", 144, null, 12, "year", "2000-01")]
    [InlineData("hourly-station.txt", "--column T", 120, null, 1, "hour", "2021-03-01T01:00")]
    [InlineData("marked.awd", "--header-line 7", 200, null)]
    public void A_file_is_read_as_its_writer_meant(
        string file,
        string options,
        int length,
        double? mean,
        double rate = 1,
        string unit = null,
        string first = null
    )
    {
        var series = DataFile.Read($"conventions/{file}", options).Series;

        Assert.Equal((length, unit), (series.Values.Count(double.IsFinite), series.TimeUnit));
        Assert.Equal(length, series.Values.Count);
        Assert.Equal(1, series.Rate / rate, 1e-9);
        Assert.Equal(1, series.Values.Average() / mean ?? 1, 3e-6);
        Assert.StartsWith(first ?? "", $"{series.Times?[0]}");
    }

    [Fact]
    public void A_temperature_named_T_is_a_series() =>
        Assert.Equal(
            ["S", "T"],
            SeriesReader
                .ReadEach(DataFile.PathOf("conventions/nc_T.nc"), ["all"], new ReadOptions(), skipped =>
                    Assert.Fail(skipped.Error)
                )
                .Select(reading => reading.Column)
        );

    [Theory]
    [InlineData("76 M", 76)]
    [InlineData("3 M", 3)]
    public void A_mark_after_a_count_is_no_multiplier(string cell, double count) =>
        Assert.Equal([85, 83, count, 87], SampleFile.Read($"counts\n85\n83\n{cell}\n87\n").Series.Values);

    /// <summary>Each holds 100 times the row plus the column, in chunks of 2 by 5, with room to grow as its name says.</summary>
    [Theory]
    [InlineData("fixed")]
    [InlineData("rows")]
    [InlineData("columns")]
    [InlineData("both")]
    public void Every_line_of_an_hdf5_array_that_can_grow_is_its_own(string name)
    {
        double[] Line(string index) =>
            [.. DataFile.Read("formats/growing.h5", $"--column {name}[{index}] --ignore-times true").Series.Values];

        Assert.All(Enumerable.Range(0, 7), row =>
            Assert.Equal(Enumerable.Range(0, 23).Select(t => (100.0 * row) + t), Line($"{row + 1},:"))
        );
        Assert.Equal(Enumerable.Range(0, 7).Select(row => (100.0 * row) + 21), Line(":,22"));
    }

    [Theory]
    [InlineData("months", "2021-03", 12, "year")]
    [InlineData("quarters", "2021-02", 4, "year")]
    [InlineData("years", "2020-07", 1, "year")]
    [InlineData("weeks", "2021-03-02", 1 / 7.0, "day")]
    [InlineData("minutes", "2021-03-05T00:00", 1 / 15.0, "minute")]
    [InlineData("berlin", "2021-03-27T00:00:00+01:00", 1, "hour")]
    [InlineData("fine", "0", 1e9 / 40, "second")]
    public void Parquet_keeps_the_times_of_pandas(string column, string first, double rate, string unit)
    {
        var series = DataFile.Read("formats/periods.parquet", $"--time {column} --column y").Series;

        Assert.StartsWith(first, $"{series.Times[0]}");
        Assert.Equal(unit, series.TimeUnit);
        Assert.Equal(1, series.Rate / rate, 1e-9);
    }

    [Theory]
    [InlineData("scalar/y", 2500)]
    [InlineData("text/y", 2500)]
    [InlineData("beside/y", 2500)]
    [InlineData("step/y", 250)]
    public void A_rate_in_an_array_file_has_its_unit(string column, double rate)
    {
        var series = DataFile.Read("formats/rates.h5", $"--column {column}").Series;
        Assert.Equal((rate, "second"), (Math.Round(series.Rate, 6), series.TimeUnit));
    }

    [Theory]
    [InlineData("SAMP_FREQ = 50", 50)]
    [InlineData("Sample rate: 44,100 kHz", 44_100)]
    [InlineData("Sample rate: 44,100 Hz", 44_100)]
    [InlineData("Rate: 44,100 Hz", 44_100)]
    [InlineData("Samp. rate: 2.5 kHz", 2500)]
    [InlineData("sr = 8000", 8000)]
    public void A_stated_rate_is_read(string remark, double rate) =>
        Assert.Equal(rate, SampleFile.Read($"# {remark}\n5\n1\n7\n").Series.Rate, 1e-6);

    [Theory]
    [InlineData("; made by a logger\n; gain; offset\nt y\n0 5\n1 1\n; paused\n2 7\n")]
    [InlineData(";y\n0;5\n1;1\n2;7\n")]
    [InlineData(
        " Format   IAGA-2002   |\nDATE       TIME         y   |\n2020-01-01 00:00:00.000 5\n2020-01-01 00:01:00.000 1\n2020-01-01 00:02:00.000 7\n"
    )]
    public void Semicolons_and_bars_round_a_header_leave_its_names(string text) =>
        Assert.Equal([5, 1, 7], SampleFile.Read(text, new ReadOptions { Column = "y" }).Series.Values);

    [Theory]
    [InlineData("y\n\u20131.5\n2\n\u2013\n3\n")]
    [InlineData("y\n\u20AC1.50\n-\u20AC2.00\n\u20AC3.25\n")]
    [InlineData("t;y\n1;1\u00A0234,5\u00A0\u20AC\n2;2,5\u00A0\u20AC\n3;7,0\u00A0\u20AC\n")]
    [InlineData("t;y\n1;1\u2019234.5\n2;2.5\n3;7\n")]
    [InlineData("y\n1.5 \u00B0C\n2 \u00B0C\n-3 \u00B0C\n")]
    [InlineData("y\n950 \u00B5V\n1.2 mV\n800 \u00B5V\n")]
    [InlineData("time (\u00B5s),y\n0,5\n20,1\n40,7\n")]
    [InlineData("t,y\ns,\u00B0C\n0,5\n2,1\n4,7\n")]
    [InlineData("# dt = 20 \u00B5s\n5\n1\n7\n")]
    [InlineData("Datum;y\nFeb 2020;5\nM\u00E4r 2020;1\nApr 2020;7\n")]
    [InlineData("t,H\u00F6he,b\n1,5,2\n2,1,9\n3,7,4\n", "H\u00F6he")]
    public void Windows_1252_gives_the_numbers_of_utf_8(string text, string column = null)
    {
        TimeSeries Read(Encoding encoding) =>
            SampleFile.Read(encoding.GetBytes(text), new ReadOptions { Column = column }).Series;
        var (clean, western) = (Read(Encoding.UTF8), Read(CodePagesEncodingProvider.Instance.GetEncoding(1252)));

        Assert.Equal(clean.Values, western.Values);
        Assert.Equal((clean.Rate, clean.TimeUnit), (western.Rate, western.TimeUnit));
    }

    [Fact]
    public void A_gzip_that_is_cut_off_anywhere_is_refused()
    {
        var whole = Gzip(
            Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, 300).Select(t => $"{t * t % 97}\n")))
        );
        Assert.All(Enumerable.Range(3, whole.Length - 3), length => Assert.Contains("gzip", Refusal(whole[..length])));
    }

    [Fact]
    public void A_label_is_found_without_the_dots_that_pad_it()
    {
        var bytes = File.ReadAllBytes(DataFile.PathOf("conventions/e_log.edf"));
        "Oz.. "u8.CopyTo(bytes.AsSpan(256));
        Assert.Equal("Oz..", SampleFile.Read(bytes, new ReadOptions { Column = "oz" }).Series.Name);
    }

    [Theory]
    [InlineData(
        "Brain Vision Data Exchange Header File Version 1.0\n[Comment]\n1 Fp1 1 0.1\n2 Fp2 2 0.1\n",
        "BrainVision"
    )]
    [InlineData("\uFEFFBrainVision Data Exchange Marker File Version 2.0\nMk1=New Segment,,1,1,0\n", "BrainVision")]
    [InlineData("100 2 360 650000\n100.dat 212 200 11 1024 995 -22131 0 MLII\n", "WFDB")]
    public void A_header_of_other_samples_is_named(string text, string format) =>
        Assert.Contains(format, Refusal(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("dat", "hea", "WFDB")]
    [InlineData("eeg", "vhdr", "BrainVision")]
    public void Bare_samples_are_named_by_the_header_beside_them(string samples, string header, string format)
    {
        using var folder = new TemporaryFolder();
        folder.Write($"night.{header}", "");
        var path = folder.Write($"night.{samples}", "\u0003\0A\u0001");
        Assert.Contains(
            format,
            Assert.Throws<InvalidInputException>(() => SeriesReader.Read(path, new ReadOptions())).Message
        );
    }
}
