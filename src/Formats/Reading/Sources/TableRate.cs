using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>Hands the rate that a table's comments or titles state to its times, which weigh it against their own.</summary>
internal static class TableRate
{
    public static RawSeries Place(
        RawSeries series,
        TimeColumns times,
        List<StatedRate> rates,
        ReadOptions options,
        List<string> notes
    )
    {
        if (rates is not [var stated])
        {
            var unstated = times.Place(series, options, notes);
            if (rates is [var one, var other, ..] && options.Rate is null && unstated.Unit is null)
            {
                notes.Add(
                    $"The file states several rates, such as {Wording.Quote(one.Text)} and {Wording.Quote(other.Text)}, and none was used. Give the right one with {Setting.Rate}."
                );
            }

            return unstated;
        }

        var unit = stated.UnitAssumed && options.TimeUnit is not null ? null : stated.Unit;
        var placed = times.Place(series with { Rate = stated.Rate, Unit = unit }, options, notes);
        if (options.Rate is null && placed.Rate == stated.Rate)
        {
            var assumed =
                stated.UnitAssumed && unit is not null
                    ? $" It names no unit, and {Setting.TimeUnit} gives another."
                    : "";
            notes.Add(
                $"Line {stated.Line} states the rate: {Wording.Quote(stated.Text)} was read as {Wording.Rate(stated.Rate, placed.Unit)}.{assumed}"
            );
        }

        return placed;
    }
}
