using System.Text;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Tests.Reading;

public class MangledTimesTests
{
    private const int Trials = 800;

    private static readonly string[] Files =
    [
        .. "compact_gap.csv dst_autumn.csv entsoe.csv epoch_ms.csv event_rows.csv hour24.csv isoweek.csv mmss2.csv".Split(
            ' '
        ),
        .. "rr.csv second_stamps.csv timedelta.csv tz_suffix.csv uneven_age.csv year_doy.csv year_mon.csv prelim.csv".Split(
            ' '
        ),
    ];

    private static readonly string[] Slips =
    [
        "",
        "0",
        "9",
        "99999999",
        "-",
        ":",
        " ",
        "e300",
        "e-300",
        "0001",
        "9999",
        "NA",
    ];

    private static readonly string[] Options =
    [
        "",
        "",
        "--resample auto",
        "--resample 3",
        "--resample 1month",
        "--resample 1e9",
        "--time 1",
        "--time 1,2",
        "--time-zone Europe/Berlin",
        "--time-format unix-ns",
        "--time-format excel --resample auto",
        "--time-format %Y%m%d:%H%M",
        "--time-format mm:ss",
        "--time-unit Myr",
    ];

    [Fact]
    public void Damaged_times_give_a_series_with_a_label_for_each_value_or_a_refusal()
    {
        var random = new Random(1);
        var read = 0;
        for (var trial = 0; trial < Trials; trial++)
        {
            var text = Mangle(File.ReadAllLines(DataFile.PathOf(Files[trial % Files.Length])), random);
            var options = DataFile.Options(Options[random.Next(Options.Length)]) with
            {
                From = random.Next(6) == 0 ? "2" : null,
            };
            var error = Record.Exception(() =>
            {
                var series = SeriesReader.Read("mangled.csv", Encoding.UTF8.GetBytes(text), options).Series;
                Assert.True(double.IsFinite(series.Rate) && series.Rate > 0, $"rate {series.Rate}");
                Assert.DoesNotContain(series.Values, double.IsInfinity);
                Assert.Equal(series.Values.Count, series.Times?.Count ?? series.Values.Count);
                read++;
            });
            Assert.True(error is null or InvalidInputException, $"{error}\n{options}\n{text}");
        }

        Assert.InRange(read, Trials / 10, Trials - 1);
    }

    private static string Mangle(string[] lines, Random random)
    {
        lines = lines[..(random.Next(2) == 0 ? random.Next(2, 8) : 60)];
        for (var slips = random.Next(4); slips > 0; slips--)
        {
            var row = random.Next(1, lines.Length);
            var place = random.Next(Math.Max(lines[row].LastIndexOf(','), 0) + 1);
            var lost = Math.Min(random.Next(5), lines[row].Length - place);
            lines[row] =
                random.Next(4) == 0
                    ? lines[random.Next(1, lines.Length)]
                    : lines[row].Remove(place, lost).Insert(place, Slips[random.Next(Slips.Length)]);
        }

        return string.Join('\n', lines);
    }
}
