using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>One line through a variable, which may be a series or its times.</summary>
/// <param name="Number">Its place among the file's channels, from 1.</param>
/// <param name="Variable">The array.</param>
/// <param name="Axis">The axis that it runs along.</param>
/// <param name="Start">Its place on the other axes, from 0.</param>
internal sealed record Channel(int Number, Variable Variable, int Axis, long[] Start)
{
    public long Length => Variable.Shape[Axis];

    /// <summary>Whether it is all of its variable.</summary>
    public bool IsWhole => Variable.Count == Length;

    /// <summary>Such as "x", or "data[:,2]" for a column of a matrix. Null in a format that has no names.</summary>
    public string? Name =>
        Variable.Name.Length == 0 ? null
        : IsWhole ? Variable.Name
        : Selector;

    /// <summary>How <see cref="Setting.Column"/> picks it out of its variable.</summary>
    public string Selector =>
        $"{Variable.Name}[{string.Join(',', Start.Select((index, axis) => axis == Axis ? ":" : $"{index + 1}"))}]";

    public static Channel First(int number, Variable variable, int axis) =>
        new(number, variable, axis, new long[variable.Shape.Length]);

    /// <summary>Its first values as they are stored.</summary>
    public double[] Stored(int count) =>
        Variable.Read?.Invoke(new Slice(Axis, Start, count))
        ?? throw new InvalidInputException($"{this} holds text and not numbers. Choose another with {Setting.Column}.");

    /// <summary>Enough of them to tell how it moves. A fault is reported if it is chosen, and must not bar the others.</summary>
    public double[] Probe()
    {
        try
        {
            return Stored((int)Math.Min(Length, 1000));
        }
        catch (InvalidInputException)
        {
            return [];
        }
    }

    /// <summary>Its values, scaled and with NaN for the missing ones.</summary>
    public double[] Values(ReadOptions options, List<string> notes)
    {
        var values = Stored((int)Length);
        Calibration.Apply(values, Variable, ToString(), options, notes);
        return values;
    }

    public string Locate(int sample) => $"sample {sample + 1} of {this}";

    public override string ToString() =>
        Name is null ? (Variable.LongAxes.Length > 2 ? $"the line {Selector}" : $"channel {Number}")
        : Variable.Rate is null ? $"variable {Wording.Quote(Name)}"
        : $"channel {Number} ({Wording.Quote(Name)})";
}
