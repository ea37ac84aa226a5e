using System.Globalization;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>Predictions from the folder of one series, which needs only its result and its components.</summary>
internal static class PredictionTable
{
    /// <param name="folder">Of one series.</param>
    /// <param name="result">Its result.</param>
    /// <param name="gaps">Whether to give the missing samples.</param>
    /// <param name="ahead">How many to give after the last.</param>
    /// <exception cref="InvalidInputException">The folder lacks what is needed.</exception>
    public static ResultTable Of(string folder, SweepResult result, bool gaps, int? ahead)
    {
        var path = Path.Combine(folder, ResultFiles.ComponentsFile);
        var lines = result.Mean is not null && File.Exists(path) ? File.ReadAllLines(path) : [];
        if (lines.Length != result.Series.Length + 1)
        {
            throw Damaged(path);
        }

        string[] Column(string name) =>
            Array.IndexOf(lines[0].Split(','), name) is >= 0 and var place
                ? [.. lines.Skip(1).Select(line => line.Split(',').ElementAtOrDefault(place) ?? throw Damaged(path))]
                : throw Damaged(path);
        double[] Numbers(string name) => Array.ConvertAll(Column(name), cell => cell == "" ? double.NaN
                : double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number
                : throw Damaged(path));
        var predictor = new Predictor(result, Numbers("regression"), Numbers("residual"));
        var times = Column("time");
        List<Prediction> rows =
        [
            .. gaps ? predictor.InGaps() : [],
            .. ahead is { } count ? predictor.Ahead(count) : [],
        ];
        return new ResultTable(
            "index,time,mean,mean_lower,mean_upper,value,lower,upper",
            rows.Select(row =>
                new object?[]
                {
                    row.Index,
                    row.Index <= times.Length
                        ? times[row.Index - 1]
                        : Later(times, row.Index - times.Length, result.Series),
                    row.Mean,
                    row.MeanLower,
                    row.MeanUpper,
                    row.Value,
                    row.Lower,
                    row.Upper,
                }
            )
        );
    }

    private static InvalidInputException Damaged(string path) =>
        new(
            $"{path} is missing or has been changed, or the result is of an earlier release. Run the series again to predict it."
        );

    // The label of the sample so many after the last. Null if the labels show no time, or that would be after the year 9999.
    private static string? Later(string[] times, int steps, SeriesFacts series)
    {
        var share = (double)steps / (times.Length - 1);
        try
        {
            return (SampleTime.Parse(times[0]), SampleTime.Parse(times[^1])) switch
            {
                (NumberTime first, NumberTime last) => new NumberTime(
                    last.Number + (share * (last.Number - first.Number))
                ).Label,
                (DatedTime first, DatedTime last) => DatedTime
                    .Like(last.Label, Later(first.Moment, last.Moment, steps, share, series))
                    .Label,
                _ => null,
            };
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    private static DateTimeOffset Later(
        DateTimeOffset first,
        DateTimeOffset last,
        int steps,
        double share,
        SeriesFacts series
    )
    {
        var months = Math.Round((series.TimeUnit == "year" ? 12 : 1) / series.Rate, 6);
        if (series.TimeUnit is "year" or "month" && double.IsInteger(months))
        {
            // The last day of a month is followed by the last of another.
            var shift = last.AddDays(1).Day == 1 && first.AddDays(1).Day == 1 ? 1 : 0;
            return last.AddDays(shift).AddMonths(steps * (int)months).AddDays(-shift);
        }

        if (series.TimeUnit == "weekday")
        {
            var (weeks, days) = Math.DivRem((int)last.DayOfWeek - 1 + (int)Math.Round(steps / series.Rate), 5);
            return last.AddDays((7 * weeks) + days + 1 - (int)last.DayOfWeek);
        }

        return last.AddMicroseconds(Math.Round(share * (last - first).TotalMicroseconds));
    }
}
