using System.Numerics;
using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Counts on where a counter or a clock starts again, as one of 8 bits does after 255.</summary>
internal static class Counters
{
    /// <summary>How many steps may be lost at a turn.</summary>
    private const double LostAtTurn = 8;

    /// <summary>The column's numbers without their turns; or the same array, if they have none.</summary>
    public static double[] Unwrap(Column column, string? unit, List<string> notes)
    {
        var numbers = column.Numbers;
        var step = Spacing.UsualStep(numbers);
        var turns = Enumerable
            .Range(1, Math.Max(numbers.Length - 1, 0))
            .Where(i => numbers[i - 1] - numbers[i] > LostAtTurn * step)
            .ToList();
        if (step <= 0 || turns.Count == 0)
        {
            return numbers;
        }

        var finite = numbers.Where(double.IsFinite);
        double Across(int turn, double period) => numbers[turn] + period - numbers[turn - 1];
        bool Explains(double period) =>
            turns.TrueForAll(turn => Across(turn, period) > 0 && Across(turn, period) <= LostAtTurn * step);
        var period = Periods(column, unit, finite.Min(), finite.Max(), step).FirstOrDefault(Explains);
        if (period == 0)
        {
            return numbers;
        }

        notes.Add(
            $"The count in {column} starts again after {column.Cells[turns[0] - 1]}, so it was continued with a period of {period}."
        );
        return
        [
            .. numbers.Select(
                (number, i) => number + (period * (turns.BinarySearch(i) is var at && at >= 0 ? at + 1 : ~at))
            ),
        ];
    }

    /// <summary>A time that starts again may be a second run, so only the periods that clocks have are tried for it.</summary>
    private static IEnumerable<double> Periods(Column column, string? unit, double least, double most, double step)
    {
        const int SmallestRegister = 256;
        if (!TimeNames.MentionsTime(column.Name) && column.Name is not "t" && step == 1)
        {
            yield return most - least + 1;
        }

        if (most - least is > 0 and < long.MaxValue && column.Numbers.All(number => !(number % 1 > 0)))
        {
            yield return Math.Max(SmallestRegister, BitOperations.RoundUpToPowerOf2((ulong)(most - least) + 1));
        }

        if (TimeUnits.Seconds(unit) is { } length)
        {
            double[] clocks = [TimeUnits.Minute, TimeUnits.Hour, TimeUnits.Day, 7 * TimeUnits.Day, TimeUnits.Year];
            foreach (var period in clocks.Select(clock => Math.Round(clock / length)).Where(period => period >= most))
            {
                yield return period;
            }
        }
    }
}
