using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Finds the variables that hold the times of the others.</summary>
internal sealed class TimeVariables
{
    private readonly ILookup<long, Variable> clocks;
    private readonly ILookup<(long Length, string Group), Variable> clocksByGroup;
    private readonly ILookup<string, Variable> coordinates;

    /// <param name="variables">The file's variables.</param>
    /// <param name="named">The names given to <see cref="Setting.Time"/>, which take the place of any that the file suggests.</param>
    public TimeVariables(IReadOnlyList<Variable> variables, IReadOnlyList<string> named)
    {
        var vectors = variables
            .Where(variable => variable is { Rate: null, Unreadable: null, LongAxes.Length: 1 })
            .ToList();
        var chosen = vectors.FindAll(vector => named.Any(name => IsCalled(vector, name.Trim())));
        clocks = (chosen.Count > 0 ? chosen : vectors.FindAll(IsClock)).ToLookup(clock => (long)clock.Count);
        clocksByGroup = clocks.SelectMany(alike => alike).ToLookup(clock => ((long)clock.Count, clock.Group));
        coordinates = vectors.Where(IsCoordinate).ToLookup(vector => vector.Name);
    }

    /// <summary>Whether a variable gives the positions along the axis that it is named after, as in netCDF.</summary>
    public static bool IsCoordinate(Variable variable) => variable.Dimensions is [var only] && only == variable.Name;

    /// <summary>The axis that has times; failing that, the longest.</summary>
    public int AxisOf(Variable variable) =>
        variable.Rate is not null
            ? 0
            : variable.LongAxes.MaxBy(axis => (ClocksAlong(variable, axis).Count > 0, variable.Shape[axis]));

    /// <summary>The times along an axis, or else its coordinate, such as a depth. There may be none.</summary>
    public List<Variable> Along(Variable variable, int axis)
    {
        var found = ClocksAlong(variable, axis);
        return found.Count > 0 || variable.Dimensions is null
            ? found
            :
            [
                .. coordinates[variable.Dimensions[axis]]
                    .Where(other =>
                        !ReferenceEquals(other, variable)
                        && other.Read is not null
                        && other.Count == variable.Shape[axis]
                    ),
            ];
    }

    public List<Variable> ClocksAlong(Variable variable, int axis)
    {
        // Its own group is looked up first, since a file may have thousands, each with its times.
        List<Variable> Sharing(IEnumerable<Variable> alike) =>
            [.. alike.Where(clock => SharesAxis(clock, variable, axis))];
        var length = variable.Shape[axis];
        var fitting = Sharing(clocksByGroup[(length, variable.Group)]) is [_, ..] own ? own : Sharing(clocks[length]);
        if (fitting.Count == 0 || fitting.Exists(clock => ReferenceEquals(clock, variable)))
        {
            return [];
        }

        var nearest = fitting.Max(clock => Nearness(clock.Group, variable.Group));
        fitting.RemoveAll(clock => Nearness(clock.Group, variable.Group) < nearest);

        // One that states its unit is complete. Without that, several may be the parts of a date.
        var dated = fitting.FindAll(clock => CfTime.HasEpoch(clock.Attributes));
        var complete = dated.Find(IsCoordinate)
            ?? dated.Find(clock => clock.Leaf is "time" or "TIME")
            ?? dated.FirstOrDefault();
        return complete is null ? fitting : [complete];
    }

    /// <summary>Times beside a variable that differ from it in length. Named axes leave no such doubt.</summary>
    public Variable? Misfit(Variable variable, int axis) =>
        clocks
            .SelectMany(alike => alike)
            .FirstOrDefault(clock =>
                variable.Dimensions is null && clock.Group == variable.Group && clock.Count != variable.Shape[axis]
            );

    /// <summary>Ranks the groups that could describe a variable: its own, then those around it, then the rest.</summary>
    public static int Nearness(string group, string own) =>
        own.StartsWith(group, StringComparison.Ordinal) ? group.Length : -1;

    private static bool SharesAxis(Variable clock, Variable variable, int axis) =>
        clock.Dimensions is null
        || variable.Dimensions is null
        || clock.Dimensions[clock.LongAxes[0]] == variable.Dimensions[axis];

    private static bool IsCalled(Variable variable, string name) =>
        name.Equals(variable.Name, StringComparison.OrdinalIgnoreCase)
        || name.Equals(variable.Leaf, StringComparison.OrdinalIgnoreCase);

    private static bool IsClock(Variable vector) =>
        CfTime.HasEpoch(vector.Attributes)
        || vector.Attributes.Text("axis") == "T"
        || vector.Attributes.Text("standard_name") == "time"
        || vector.Leaf.ToUpperInvariant() is "TIMESTAMPS" or "DATES" or "DATENUM" or "TVEC" or "TIMEVEC"
        || TimeNames.IsTime(vector.Leaf)
        || (vector.Leaf is "t" or "T" or "axis1" or "index" && IsTimeByContent(vector));

    // T is as often a temperature. The other names are pandas', for an index of any kind.
    private static bool IsTimeByContent(Variable vector) =>
        vector.Attributes.Text(Calibration.Units) is { Length: > 0 } units
            ? TimeNames.Unit(units) is not null
            : vector.Leaf.Length == 1
                && (vector.Read is null || Spacing.IsOneWay(Channel.First(0, vector, vector.LongAxes[0]).Probe()));
}
