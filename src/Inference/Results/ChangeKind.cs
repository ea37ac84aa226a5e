namespace SdeCluster.Inference.Results;

/// <summary>A way in which two neighbouring segments differ.</summary>
public enum ChangeKind
{
    /// <summary>The value about which the series varies.</summary>
    Level,

    /// <summary>The variance, lines included.</summary>
    Power,

    /// <summary>How the variance is spread over the frequencies.</summary>
    Shape,

    /// <summary>The rate at which the level rises or falls.</summary>
    Slope,
}
