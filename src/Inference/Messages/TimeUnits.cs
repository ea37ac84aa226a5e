namespace SdeCluster.Inference.Messages;

internal static class TimeUnits
{
    /// <summary>As in "3 cycles an hour".</summary>
    public static string Per(string? unit) => unit == "hour" ? "an hour" : $"a {unit ?? "unit of time"}";
}
