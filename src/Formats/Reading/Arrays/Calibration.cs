using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Turns stored numbers into the values they stand for, by the attributes of the CF conventions.</summary>
internal static class Calibration
{
    public const string Scale = "scale_factor";
    public const string Offset = "add_offset";
    public const string Fill = "_FillValue";
    public const string Units = "units";

    private static readonly string[] MissingNames = [Fill, "missing_value", "FillValue", "fill_value"];

    /// <summary>Works in place. Missing values are found first, since the file states them as they are stored.</summary>
    public static void Apply(double[] values, Variable variable, string place, ReadOptions options, List<string> notes)
    {
        var attributes = variable.Attributes;
        var scale = attributes.Number(Scale) ?? 1;
        var offset = attributes.Number(Offset) ?? 0;
        var isScaled = scale != 1 || offset != 0;

        Unsign(values, variable);
        ClearCodes(values, variable, place, notes);

        // A range in floating point over packed integers is of the unpacked values, as NOAA's reanalyses write it.
        var rangeName = attributes.Numbers("valid_range").Length > 0 ? "valid_range" : "valid_min";
        var rangeIsUnpacked =
            isScaled
            && variable.Type.Kind != NumberKind.Floating
            && attributes.TypeOf(rangeName).Kind == NumberKind.Floating
            && attributes.TypeOf("valid_max").Kind == NumberKind.Floating;
        var usesRange = !options.KeepsCodes;
        if (usesRange && !rangeIsUnpacked)
        {
            ClearInvalid(values, variable, place, notes);
        }

        if (isScaled)
        {
            for (var t = 0; t < values.Length; t++)
            {
                values[t] = (values[t] * scale) + offset;
            }

            var sum = offset == 0 ? "" : $" and {Wording.Number(offset)} was added";
            var unit = attributes.Text(Units) is { Length: > 0 } text ? $", to give {Wording.Quote(text)}" : "";
            notes.Add(
                $"As the file states, the stored values of {place} were multiplied by {Wording.Number(scale)}{sum}{unit}."
            );
        }

        if (usesRange && rangeIsUnpacked)
        {
            ClearInvalid(values, variable, place, notes);
        }
    }

    private static void ClearCodes(double[] values, Variable variable, string place, List<string> notes)
    {
        double[] codes = [.. MissingNames.SelectMany(variable.Attributes.Numbers).Where(code => !double.IsNaN(code))];
        Unsign(codes, variable);
        foreach (var code in codes.Select(code => AsStored(code, variable)).Distinct())
        {
            var count = values.AsSpan().Count(code);
            if (count > 0)
            {
                values.AsSpan().Replace(code, double.NaN);
                notes.Add(
                    $"The file marks missing values of {place} with {Wording.Number(code)}, which it holds {Wording.Count(count, "time")}."
                );
            }
        }
    }

    private static void ClearInvalid(double[] values, Variable variable, string place, List<string> notes)
    {
        var attributes = variable.Attributes;
        double[] range = attributes.Numbers("valid_range") is [var first, var last]
            ? [first, last]
            :
            [
                attributes.Numbers("valid_min").FirstOrDefault(double.NegativeInfinity),
                attributes.Numbers("valid_max").FirstOrDefault(double.PositiveInfinity),
            ];
        Unsign(range, variable);
        var least = AsStored(range[0], variable);
        var most = AsStored(range[1], variable);
        var count = 0;
        for (var t = 0; t < values.Length; t++)
        {
            if (values[t] < least || values[t] > most)
            {
                values[t] = double.NaN;
                count++;
            }
        }

        if (count > 0)
        {
            notes.Add(
                $"Took {Wording.Count(count, "value")} of {place} as missing, for lying outside the file's valid range, {Wording.Number(least)} to {Wording.Number(most)}. {Setting.MissingValue.Is("NaN")} keeps them."
            );
        }
    }

    /// <summary>Classic netCDF has only signed integers, and an attribute to say that they are not.</summary>
    public static bool IsUnsigned(Attributes attributes) => attributes.Text("_Unsigned")?.ToUpperInvariant() == "TRUE";

    private static void Unsign(double[] values, Variable variable)
    {
        if (!IsUnsigned(variable.Attributes) || variable.Type.Kind != NumberKind.Signed)
        {
            return;
        }

        var period = Math.ScaleB(1, 8 * variable.Type.Size);
        for (var t = 0; t < values.Length; t++)
        {
            values[t] += values[t] < 0 ? period : 0;
        }
    }

    private static double AsStored(double value, Variable variable) => variable.Type.IsSingle ? (float)value : value;
}
