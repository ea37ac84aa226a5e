using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Finds a rate among the scalars and attributes of a file.</summary>
internal static class RateVariables
{
    private const double Tolerance = 1e-6;

    /// <summary>The rate that an attribute gives. Its unit may be in its name, in its text or in another attribute.</summary>
    public static StatedRate? Of(Attributes attributes, string name) =>
        StatedRate.OfSetting(
            name,
            $"{(object?)attributes.Number(name) ?? attributes.Text(name)} {attributes.Text($"{name}_units") ?? attributes.Text($"{name}_unit")}"
        );

    /// <summary>The rate stated nearest to a variable: in its attributes, its group, the groups around it, or elsewhere.</summary>
    public static StatedRate? Find(Variable series, IReadOnlyList<Variable> variables, bool mustAgree)
    {
        var own = InAttributes(series).ToList();
        if (own.Count > 0)
        {
            return Agreed(own, mustAgree);
        }

        var nearestFirst = variables
            .Where(variable => variable is { Count: 1, Read: not null })
            .GroupBy(scalar => TimeVariables.Nearness(scalar.Group, series.Group))
            .OrderByDescending(scalars => scalars.Key);
        var nearest = nearestFirst
            .Select(scalars => scalars.SelectMany(InScalar).ToList())
            .FirstOrDefault(rates => rates.Count > 0);
        return nearest is null ? null : Agreed(nearest, mustAgree);
    }

    /// <summary>The one rate that several statements give. If they differ and nothing else gives the rate, the user must say.</summary>
    private static StatedRate? Agreed(List<StatedRate> rates, bool mustAgree)
    {
        // A step in an unknown unit cannot contradict a rate in hertz.
        var comparable = rates.Exists(rate => rate.Unit is not null)
            ? rates.FindAll(rate => rate.Unit is not null)
            : rates;
        var other = comparable.Find(rate => Math.Abs((rate.Rate / comparable[0].Rate) - 1) > Tolerance);
        if (other is null)
        {
            return comparable.FirstOrDefault();
        }

        return !mustAgree
            ? null
            : throw new InvalidInputException(
                $"the file states two rates, {Wording.Quote(comparable[0].Text)} and {Wording.Quote(other.Text)}. Give the right one with {Setting.Rate}."
            );
    }

    private static IEnumerable<StatedRate> InAttributes(Variable variable) =>
        variable.Attributes.Names.Select(name => Of(variable.Attributes, name)).OfType<StatedRate>();

    private static IEnumerable<StatedRate> InScalar(Variable scalar)
    {
        // Neurodata Without Borders keeps the rate as an attribute of the first sample's time.
        if (scalar.Leaf == "starting_time")
        {
            return InAttributes(scalar);
        }

        if (scalar.Stated is not null || StatedRate.OfSetting(scalar.Leaf, "1") is null)
        {
            return scalar.Stated is { } stated ? [stated] : [];
        }

        var value = Attributes.AsMeant(scalar.Read!(new Slice(0, new long[scalar.Shape.Length], 1))[0], scalar.Type);
        return StatedRate.OfSetting(scalar.Leaf, $"{value} {scalar.Attributes.Unit}") is { } rate ? [rate] : [];
    }
}
