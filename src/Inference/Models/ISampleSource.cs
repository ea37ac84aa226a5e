using SdeCluster.Inference.Models.Missing;

namespace SdeCluster.Inference.Models;

/// <summary>Where a model gets the samples that it fits its proposals to.</summary>
internal interface ISampleSource
{
    /// <summary>The whole standardised series, with nothing taken out.</summary>
    ReadOnlySpan<double> Series { get; }

    /// <summary>The most samples that a segment can have.</summary>
    int Longest { get; }

    /// <summary>The samples that the exact likelihood integrates out. The values that stand there only steer proposals.</summary>
    Gaps Gaps { get; }

    /// <summary>The samples of an extent, less the lines that it names and any pilot fit of other terms. Valid until the next call.</summary>
    ReadOnlySpan<double> Of(Extent extent);

    /// <summary>The extent whose fit serves for this one: its <see cref="Extent.Core"/>, or itself if the cuts never move.</summary>
    Extent CoreOf(Extent extent);

    /// <summary>
    /// If chains may spend their whole run on these samples, a long search for their modes pays. These are the extents that
    /// get one, which differ only in their lines, and whose modes serve for all other lines. Otherwise there are none.
    /// </summary>
    Extent[] SearchedFor(Extent extent);
}

/// <summary>A series from which nothing is ever removed.</summary>
/// <param name="series">Standardised.</param>
/// <param name="fixedSegments">Null if the cuts move.</param>
/// <param name="gaps">Null if it has none.</param>
internal sealed class PlainSamples(double[] series, Extent[]? fixedSegments = null, Gaps? gaps = null) : ISampleSource
{
    public ReadOnlySpan<double> Series => series;

    public Gaps Gaps { get; } = gaps ?? Gaps.None;

    public int Longest { get; } = fixedSegments?.Max(segment => segment.Length) ?? series.Length;

    public bool CutsMove => fixedSegments is null;

    public ReadOnlySpan<double> Of(Extent extent) => series.AsSpan(extent.Start, extent.Length);

    public Extent CoreOf(Extent extent) => CutsMove ? extent.Core(series.Length) : extent;

    public Extent[] SearchedFor(Extent extent) => !CutsMove || extent.Length == series.Length ? [extent] : [];
}
