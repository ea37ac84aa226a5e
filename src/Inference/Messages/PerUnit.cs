namespace SdeCluster.Inference.Messages;

internal static class PerUnit
{
    /// <summary>As in "3 cycles an hour".</summary>
    public static string Of(string? unit) => unit == "hour" ? "an hour" : $"a {unit ?? "unit of time"}";
}
