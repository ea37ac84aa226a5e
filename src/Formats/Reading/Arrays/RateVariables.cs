using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>A rate that a file states under a customary name, beside its series.</summary>
/// <param name="Rate">Samples per unit of time.</param>
/// <param name="Unit">The second for a rate, which is customarily in hertz. A step has no customary unit.</param>
/// <param name="Source">The name and the number that gave it.</param>
internal sealed record NamedRate(double Rate, string? Unit, string Source)
{
    public string Note =>
        $"{Source} in the file was taken to give the rate, {Wording.Rate(Rate, Unit)}. If it does not, give {Setting.Rate}.";
}

/// <summary>Finds a rate among the scalars and attributes of a file.</summary>
internal static class RateVariables
{
    private const double Tolerance = 1e-6;

    /// <summary>The rate that a number gives, if its name is one for a rate or a step.</summary>
    public static NamedRate? Of(string group, string name, double value)
    {
        if (!double.IsFinite(value) || !double.IsFinite(1 / value) || value <= 0)
        {
            return null;
        }

        var source = $"{Wording.Quote(group + name)} = {Wording.Number(value)}";
        return string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant() switch
        {
            "FS"
            or "FSHZ"
            or "SR"
            or "SRATE"
            or "SFREQ"
            or "FSAMPLE"
            or "FSAMP"
            or "RATE"
            or "RATEHZ"
            or "SAMPLERATE"
            or "SAMPLERATEHZ"
            or "SAMPLINGRATE"
            or "SAMPLINGRATEHZ"
            or "SAMPRATE"
            or "SAMPFREQ"
            or "SAMPLEFREQ"
            or "SAMPLINGFREQ"
            or "SAMPLEFREQUENCY"
            or "SAMPLINGFREQUENCY"
            or "SAMPLINGFREQUENCYHZ"
            or "FRAMERATE" => new NamedRate(value, "second", source),
            "XSPACING" or "WFINCREMENT" or "TINTERVAL" => new NamedRate(1 / value, "second", source),
            "DT"
            or "DELTAT"
            or "TIMESTEP"
            or "SAMPLEINTERVAL"
            or "SAMPLINGINTERVAL"
            or "SAMPLEPERIOD"
            or "SAMPLINGPERIOD" => new NamedRate(1 / value, Unit: null, source),
            _ => null,
        };
    }

    /// <summary>The rate stated nearest to a variable: in its attributes, its group, the groups around it, or elsewhere.</summary>
    public static NamedRate? Find(Variable series, IReadOnlyList<Variable> variables, bool mustAgree)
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
    private static NamedRate? Agreed(List<NamedRate> rates, bool mustAgree)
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
                $"the file states two rates, {comparable[0].Source} and {other.Source}. Give the right one with {Setting.Rate}."
            );
    }

    private static IEnumerable<NamedRate> InAttributes(Variable variable) =>
        variable
            .Attributes.Names.Select(name => Of("", name, variable.Attributes.Number(name) ?? 0))
            .OfType<NamedRate>();

    private static IEnumerable<NamedRate> InScalar(Variable scalar)
    {
        // Neurodata Without Borders keeps the rate as an attribute of the first sample's time.
        if (scalar.Leaf == "starting_time")
        {
            return InAttributes(scalar);
        }

        if (Of(scalar.Group, scalar.Leaf, 1) is null)
        {
            return [];
        }

        var value = scalar.Read!(new Slice(0, new long[scalar.Shape.Length], 1))[0];
        return Of(scalar.Group, scalar.Leaf, Attributes.AsMeant(value, scalar.Type)) is { } rate ? [rate] : [];
    }
}
