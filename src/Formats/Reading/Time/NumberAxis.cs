using System.Buffers;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Times that are plain numbers.</summary>
/// <param name="numbers">The numbers.</param>
/// <param name="unit">Their unit, if known.</param>
/// <param name="locate">Where a row's time is.</param>
/// <param name="cells">The numbers as the file has them, if it is text.</param>
/// <param name="countsBack">Whether they are ages, which fall as time passes.</param>
internal sealed class NumberAxis(
    double[] numbers,
    string? unit,
    Func<int, string> locate,
    string[]? cells = null,
    bool countsBack = false
) : TimeAxis(countsBack ? Array.ConvertAll(numbers, age => -age) : numbers, unit, locate)
{
    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.+-eE");

    /// <summary>Times that have run from a start, counted in a unit that is given or that suits their step.</summary>
    public static NumberAxis OfSeconds(double[] seconds, string? unit, Func<int, string> locate)
    {
        unit ??= TimeUnits.ForStep(Math.Abs(Spacing.UsualStep(seconds))).Name;
        var length = TimeUnits.Seconds(unit)!.Value;
        return new NumberAxis(Array.ConvertAll(seconds, second => second / length), unit, locate);
    }

    /// <summary>The same numbers, now that their unit is known.</summary>
    public NumberAxis In(string? known) =>
        new(countsBack ? Array.ConvertAll(Times, time => -time) : Times, known, Locate, cells, countsBack)
        {
            Fault = Fault,
        };

    public override SampleTime TimeOf(int row) =>
        new NumberTime(Shown(Times[row]), cells is not null && IsPlain(cells[row]) ? cells[row] : null);

    public override SampleTime TimeAt(int row, double time) => new NumberTime(Shown(time));

    // Adding 0 turns the -0 of an age into 0.
    private double Shown(double time) => (countsBack ? -time : time) + 0.0;

    /// <summary>Whether a number has no decimal comma or marks of thousands, which those who read labels do not expect.</summary>
    private static bool IsPlain(string cell) =>
        !cell.AsSpan().ContainsAnyExcept(Plain) && cell.IndexOf('.') == cell.LastIndexOf('.');
}
