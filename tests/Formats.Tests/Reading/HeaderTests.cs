using SdeCluster.Formats.Reading;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>Headers of several lines, what they state, and the rows that only look like titles.</summary>
public class HeaderTests
{
    [Theory]
    [InlineData("usgs_dv.txt", "--column 4", "11111_00060_00003")]
    [InlineData("toa5.dat", "--column 4", "Uz")]
    [InlineData("ndbc.txt", "--column 7", "WVHT")]
    [InlineData("yf_download.csv", "--column 2", "Close")]
    [InlineData("labview_comment.lvm", "--column 2", "Force")]
    [InlineData("scope_increment.csv", "", "CH1")]
    [InlineData("physionet.csv", "", "MLII")]
    [InlineData("prelim.csv", "", "Total")]
    public void The_line_of_names_is_found(string file, string options, string name) =>
        Assert.Equal(name, DataFile.Read(file, options).Column);

    [Theory]
    [InlineData("Price,Close,Close\nTicker,AA,BB\nDate,,", "Close BB")]
    [InlineData("Ticker,AA,BB\nPrice,Close,Close\nDate,,", "BB Close")]
    [InlineData(",Rain,Wind\ndate,mean,mean", "Wind mean")]
    [InlineData("date,rain,wind\n,furlongs,knots\n-----,-----,-----", "wind")]
    [InlineData("# Station 7\n# Columns: date, rain, wind\n# ------", "wind")]
    [InlineData("# date rain (mm) wind (m/s)", "wind (m/s)")]
    [InlineData("date,10m,20m", "20m")]
    public void Several_lines_make_one_name(string header, string name)
    {
        var text = $"{header}\n2024-01-01,5,1\n2024-01-02,9,8\n2024-01-03,2,4\n";
        Assert.Equal([1, 8, 4], SampleFile.Read(text, new ReadOptions { Column = name }).Series.Values);
    }

    [Theory]
    [InlineData("# Sampling rate: 1,000 Hz", 1000, "second")]
    [InlineData("Sampling rate: 1,000 Hz", 1000, "second")]
    [InlineData("% fs = 44.1 kHz", 44100, "second")]
    [InlineData("# sample_rate_hz=128", 128, "second")]
    [InlineData("# SampleRate: 500", 500, "second")]
    [InlineData("# ECG sampled at 360 Hz, lead II", 360, "second")]
    [InlineData("# Sample interval (ms): 4", 250, "second")]
    [InlineData("# Sample rate: 10 s", 0.1, "second")]
    [InlineData("# Logging interval: 00:00:20", 0.05, "second")]
    [InlineData("Interval=\t0.001 s", 1000, "second")]
    [InlineData("# 2 msec/sample", 500, "second")]
    [InlineData("# time step = 15 min", 1 / 15.0, "minute")]
    [InlineData("# dt = 0.25", 4, null)]
    [InlineData("# dt=0.25 steps=3", 4, null)]
    [InlineData("# Filter frequency: 50 Hz", 1, null)]
    [InlineData("# Heart rate: 60 bpm", 1, null)]
    [InlineData("# Sampling interval: 2 cm", 1, null)]
    [InlineData("# Sampling period: 1990-2020", 1, null)]
    [InlineData("# Sampling period: 1990 to 2020", 1, null)]
    [InlineData("# FS = 10 V", 1, null)]
    [InlineData("# Sampling period: 2 years", 1, null)]
    [InlineData("# Original sampling rate: 1000 Hz, downsampled to 250 Hz", 250, "second")]
    [InlineData("# BHZ, 20 sps, counts", 20, "second")]
    public void A_stated_rate_is_used_and_noted(string line, double rate, string? unit)
    {
        var reading = SampleFile.Read($"{line}\ny\n5\n9\n2\n7\n");
        Assert.Equal(rate, reading.Series.Rate, 9);
        Assert.Equal(unit, reading.Series.TimeUnit);
        Assert.Equal(
            rate != 1,
            reading.ShownNotes().Any(note => note.StartsWith("Line 1 states", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Of_two_stated_rates_neither_is_used()
    {
        var reading = SampleFile.Read("# EEG sample rate: 256 Hz\n# Pulse sample rate: 64 Hz\n5\n9\n2\n");
        Assert.Equal(1, reading.Series.Rate);
        Assert.Contains("--rate", Assert.Single(reading.ShownNotes()));
    }

    [Fact]
    public void An_error_in_the_first_cell_is_no_header()
    {
        Assert.Contains("line 2, column 1 (\"signal\"): \"#DIV/0!\"", DataFile.Refusal("first_cell.csv"));
        var reading = DataFile.Read("first_cell.csv", "--missing-value #DIV/0!");
        Assert.Equal(("signal", 1, 0.776), (reading.Column, reading.Missing, reading.Series.Values[0]));
    }

    [Theory]
    [InlineData("a,b\nERR,1.5\n7,8\n2,4\n9,6\n1,3")]
    [InlineData("a,b\n7,1.5\n2,8\n9,4\n1,6\nERR,3")]
    [InlineData("site,b\nA,1.5\nB,8\nC,4\nD,6\nE,3\nTotal,22.5")]
    [InlineData("year,b\n2001,1.5\n2002,8\nyear,b\n2003,4\nRevised series\n2004,6\n2005,3\nMean 2001-2005,4.5")]
    [InlineData("year,b,c\n2001,1.5,\n2002,8,\n2003,4,\nNew,method,here\n2004,6,1\n2005,3,9")]
    [InlineData("year b\n2001 1.5\n2002 8\n2003 4*\n2004 6\n2005 3 Provisional")]
    [InlineData("| year | b |\n|---|---|\n| 2001 | 1.5 |\n| 2002 | 8 |\n| 2003 | 4 |\n| 2004 | 6 |\n| 2005 | 3 |")]
    [InlineData("site,b\nY,\nZ,\nA,1.5\nB,8\nC,4\nD,6\nE,3")]
    [InlineData("a,b,c\noff,1.5,off\noff,8,off\n7,4,2\n1,6,9\noff,3,off")]
    public void Rows_of_data_are_kept_and_rows_of_text_are_not(string text) =>
        Assert.Equal([1.5, 8, 4, 6, 3], SampleFile.Read(text, new ReadOptions { Column = "b" }).Series.Values);

    [Theory]
    [InlineData("ERR,1.5\n7,8\n2,4\n9,6\n", 0, new[] { 1.5, 8, 4, 6 })]
    [InlineData("gain,1.5\n7,8\n2,4\n9,6\n", 1, new double[] { 8, 4, 6 })]
    [InlineData("year,a\n2001,5\n2002,9\n2003,2\n\nyear,b\n2001,1\n2002,8\n2003,4\n", 1, new double[] { 5, 9, 2 })]
    [InlineData("year,a\n2001,5\n2002,9\n2003,2\n\nyear,b\n2001,1\n2002,8\n2003,4\n", 6, new double[] { 1, 8, 4 })]
    [InlineData(
        "t,y\n2001,5\n2002,9\n2003,2\n2001 Q1,1\n2001 Q2,8\n2001 Q3,4\n2001 Q4,3\n",
        1,
        new double[] { 5, 9, 2 }
    )]
    [InlineData(
        "t,y\n2001,5\n2002,9\n2003,2\n2001 Q1,1\n2001 Q2,8\n2001 Q3,4\n2001 Q4,3\n",
        4,
        new double[] { 1, 8, 4, 3 }
    )]
    [InlineData("3 1 2\n1 5\n2 9\n3 2\n", 1, new double[] { 5, 9, 2 })]
    public void A_doubtful_layout_is_settled_by_the_header_line(string text, int line, double[] values)
    {
        var options = new ReadOptions { Column = "2" };
        Assert.Contains($"--header-line {line}", SampleFile.Refusal(text, options));
        Assert.Equal(values, SampleFile.Read(text, options with { HeaderLine = line }).Series.Values);
    }

    [Theory]
    [InlineData("0,1\n4,5\n1,9\n7,2\n", 1, "1")]
    [InlineData("He said, \"go\n#x,y\n#s,V\n4,5\n1,9\n7,2\n", 2, "y")]
    [InlineData("x,y\nleft,right\n4,5\n1,9\n7,2\n", 1, "y")]
    public void Any_line_can_be_made_the_header(string text, int line, string name)
    {
        var reading = SampleFile.Read(text, new ReadOptions { Column = "2", HeaderLine = line });
        Assert.Equal([5, 9, 2], reading.Series.Values);
        Assert.Equal(name, reading.Column);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(9)]
    public void A_header_line_outside_the_file_is_refused(int line) =>
        Assert.Contains("--header-line", SampleFile.Refusal("y\n5\n9\n", new ReadOptions { HeaderLine = line }));

    [Theory]
    [InlineData("NPTS= 7, DT= .02 SEC\n")]
    [InlineData("Number of samples 7\nSampling Freq(Hz) 50Hz\nMemo.\n")]
    [InlineData("Record 12\n7 0.02 NPTS, DT\n")]
    public void Wrapped_values_are_one_series_if_the_file_counts_them(string header)
    {
        var series = SampleFile.Read($"{header} 5.0E-01-9.0E-01 2.0E-01\n 7.0E-01 1.0E-01 4.0E-01\n 3.0E-01\n").Series;
        Assert.Equal([0.5, -0.9, 0.2, 0.7, 0.1, 0.4, 0.3], series.Values);
        Assert.Equal((50, "second"), (series.Rate, series.TimeUnit));
    }

    [Theory]
    [InlineData("5 9 2\n7 1 4\n3 8 1\n", 9)]
    [InlineData("5 9 2\n7 1 4\n3 8 1\n2\n", 10)]
    public void Uncounted_wrapped_values_are_asked_about(string text, int length)
    {
        Assert.Contains("--column wrapped", SampleFile.Refusal(text));
        Assert.Equal(
            new double[] { 5, 9, 2, 7, 1, 4, 3, 8, 1, 2 }[..length],
            SampleFile.Read(text, new ReadOptions { Column = "wrapped" }).Series.Values
        );
    }

    [Theory]
    [InlineData("flow\nIce\nIce\n5\n9\n2\n")]
    [InlineData("flow\n5\n9\n2\nIce\nIce\n")]
    public void Codes_at_the_ends_of_a_column_are_no_titles_or_footers(string text)
    {
        Assert.Contains("--missing-value Ice", SampleFile.Refusal(text));
        var reading = SampleFile.Read(text, new ReadOptions { MissingValues = ["Ice"] });
        Assert.Equal(("flow", 2), (reading.Column, reading.Missing));
    }

    [Fact]
    public void Many_rows_without_times_are_no_title()
    {
        var rows = Enumerable
            .Range(0, 30)
            .Select(t => $"{(t < 8 ? $"era {(char)('A' + t)}" : 2000 + t)},{t * t % 7}\n");
        var text = "year,y\n" + string.Concat(rows);
        Assert.Contains(
            "--header-line 9. If they are data, add --header-line 1 --ignore-times",
            SampleFile.Refusal(text)
        );
        Assert.Equal(22, SampleFile.Read(text, new ReadOptions { HeaderLine = 9 }).Series.Values.Count);
        Assert.Equal(
            30,
            SampleFile.Read(text, new ReadOptions { HeaderLine = 1, IgnoreTimes = true }).Series.Values.Count
        );
    }

    [Fact]
    public void A_line_that_counts_the_rows_is_no_sample()
    {
        var reading = SampleFile.Read(
            "CH1\n30\n" + string.Concat(Enumerable.Range(0, 30).Select(t => $"{t * t % 7}.5\n"))
        );
        Assert.Equal(30, reading.Series.Values.Count);
        Assert.Contains("Line 2 only counts", Assert.Single(reading.ShownNotes()));
    }

    [Fact]
    public void A_year_that_is_given_once_goes_for_its_months()
    {
        var rows = Enumerable
            .Range(0, 36)
            .Select(t => $"{(t % 12 == 0 ? 2001 + (t / 12) : "")},{(t % 12) + 1},{t * t % 7}\n");
        var series = SampleFile.Read("year,month,y\n" + string.Concat(rows)).Series;
        Assert.Equal((36, 12, "2003-12"), (series.Values.Count, series.Rate, series.Times![^1]));
    }

    [Theory]
    [InlineData("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec Year\n")]
    [InlineData("")]
    public void An_annual_mean_is_no_month(string header) =>
        Assert.Equal(
            [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4, 6, 2, 6, 4],
            SampleFile
                .Read($"{header}2001 3 1 4 1 5 9 2 6 5 3 5 8 4.3\n2002 9 7 9 3 2 3 8 4 6 2 6 4 5.3\n")
                .Series.Values
        );

    [Fact]
    public void Unnamed_months_take_their_missing_code_from_the_footer()
    {
        var reading = SampleFile.Read(
            "2001 2002\n2001 3 1 4 1 5 9 2 6 5 3 5 8\n2002 9 7"
                + string.Concat(Enumerable.Repeat(" -9.90", 10))
                + "\n-9.9\nAn index\n"
        );
        Assert.Equal([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7], reading.Series.Values);
        Assert.Contains(reading.ShownNotes(), note =>
            note.StartsWith("Line 4 says that -9.9 means", StringComparison.Ordinal)
        );
    }
}
