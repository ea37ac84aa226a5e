namespace SdeCluster.Inference.Results;

/// <summary>The variance that a segment has in a band of frequencies, as posterior medians with 95% intervals.</summary>
/// <param name="Name">The band's name.</param>
/// <param name="Low">Its lowest frequency.</param>
/// <param name="High">Its highest frequency.</param>
/// <param name="Power">In the squared units of the transformed series.</param>
/// <param name="Lower">The start of the power's interval.</param>
/// <param name="Upper">The end of the power's interval.</param>
/// <param name="Share">The power as a share of the segment's whole variance.</param>
/// <param name="ShareLower">The start of the share's interval.</param>
/// <param name="ShareUpper">The end of the share's interval.</param>
public sealed record BandPower(
    string Name,
    double Low,
    double High,
    double Power,
    double Lower,
    double Upper,
    double Share,
    double ShareLower,
    double ShareUpper
);
