using System.Globalization;
using SdeCluster.Formats.Reading;

namespace SdeCluster.Formats.Tests.Reading;

public class MissingCodeTests
{
    [Theory]
    [InlineData("code_99.00.csv", "", "99", 3)]
    [InlineData("code_-32767.csv", "", "-32767", 3)]
    [InlineData("ndbcMM.txt", "--column WVHT", "MM", 3)]
    [InlineData("usgs_ice.txt", "--column 4", "Ice", 4)]
    public void A_code_is_asked_about_and_the_advice_settles_it(string file, string options, string code, int missing)
    {
        var advice = $"--missing-value {code}";
        Assert.Contains($"add {advice}.", DataFile.Refusal(file, options));
        Assert.Equal(missing, DataFile.Read(file, $"{options} {advice}").Inside);
    }

    [Theory]
    [InlineData("eurostat_colon.csv", "", 3, 1)]
    [InlineData("toa5.dat", "--column Uz", 1, 1)]
    [InlineData("fill_negative.csv", "", 20, 20)]
    public void Usual_marks_need_no_option(string file, string options, int missing, int inside)
    {
        var reading = DataFile.Read(file, options);
        Assert.Equal((missing, inside), (reading.Missing, reading.Series.Values.Count(double.IsNaN)));
    }

    [Fact]
    public void Gaps_invent_no_values() =>
        Assert.Equal(3.7, DataFile.Read("fill_negative.csv").Series.Values.Where(double.IsFinite).Min());

    [Theory]
    [InlineData(1234.5, 1234.5, 1234.5)]
    [InlineData(0.0, 0.0)]
    [InlineData(9.969209968386869e36)]
    [InlineData(-9999.0, -8888.0, -8888.0)]
    [InlineData(-999.0, 999.0)]
    public void A_value_far_from_the_rest_is_asked_about_whatever_its_digits(params double[] codes)
    {
        var text = Text(t => t % 17 == 5 && t / 17 < codes.Length ? codes[t / 17] : Level(t));
        var advice = SampleFile.Refusal(text).Split("If it is, add ")[1].Split(". If it is data")[0];
        var given = advice.Split(
            "--missing-value",
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );

        Assert.Equal(codes.Length, SampleFile.Read(text, new ReadOptions { MissingValues = given }).Inside);
        Assert.Equal(0, SampleFile.Read(text, new ReadOptions { MissingValues = ["NaN"] }).Inside);
    }

    [Theory]
    [InlineData("rain", false)]
    [InlineData("clipped", false)]
    [InlineData("one spike", false)]
    [InlineData("binary", false)]
    [InlineData("sparse counts", true)]
    [InlineData("on and off", true)]
    [InlineData("pulses", true)]
    [InlineData("near spikes", true)]
    public void Honest_data_get_a_note_at_most(string kind, bool noted)
    {
        double Value(int t) =>
            kind switch
            {
                "rain" => t % 3 == 0 ? Level(t) - 49.9 : 0,
                "clipped" => Math.Clamp(Level(t), 52, 58),
                "one spike" => t == 30 ? 5000 : Level(t),
                "binary" => t % 7 == 0 ? 999 : 0,
                "sparse counts" => t is 30 or 77 ? 20 : t * t % 5 % 3 + (t % 11 == 0 ? 2 : 0),
                "on and off" => t % 23 < 9 ? 0 : Level(t),
                "pulses" => t % 20 == 3 ? 500 : Level(t),
                _ => t is 30 or 77 ? 80 : Level(t),
            };
        var reading = SampleFile.Read(Text(Value));
        Assert.Equal(Enumerable.Range(0, 200).Select(Value), reading.Series.Values);
        Assert.Equal(noted, reading.ShownNotes().Any(note => note.Contains("stands apart", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("# Missing value: -99.9", 1)]
    [InlineData("# _FillValue = -99.90", 1)]
    [InlineData("# -99.9 indicates missing data", 1)]
    [InlineData("The value for missing source data that cannot be computed: -99.9", 1)]
    [InlineData("# Missing values: 12", 0)]
    public void A_code_that_the_file_states_is_used(string line, int missing)
    {
        var reading = SampleFile.Read($"{line}\nt,y\n1,-120\n2,-99.9\n3,12\n4,-60\n");
        Assert.Equal(missing, reading.Inside);
        Assert.Equal(
            missing,
            reading.ShownNotes().Count(note => note.Contains("means missing", StringComparison.Ordinal))
        );
    }

    private static double Level(int t) => 50 + (t * 37 % 101 / 10.0);

    private static string Text(Func<int, double> value) =>
        string.Join('\n', Enumerable.Range(0, 200).Select(t => value(t).ToString(CultureInfo.InvariantCulture)));
}
