using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>The neighbouring segments that share one spectrum.</summary>
/// <param name="First">The number of the first, from 1.</param>
/// <param name="Segments">In order.</param>
internal sealed record SpectrumSpan(int First, SegmentSpectrum[] Segments)
{
    public int Start => Segments[0].Start;

    public int End => Segments[^1].End;

    /// <summary>It stands for them all. They differ only where the noise grows with the level.</summary>
    public SegmentSpectrum Longest => Segments.MaxBy(segment => segment.End - segment.Start)!;

    /// <summary>The longest, with the samples of them all.</summary>
    public SegmentSpectrum Whole =>
        Longest with
        {
            Start = Start,
            End = End,
            StartTime = Segments[0].StartTime,
            EndTime = Segments[^1].EndTime,
        };

    /// <summary>Such as "segment 2", or "segments 2 to 4".</summary>
    public string Name =>
        Segments.Length == 1
            ? $"segment {First}"
            : $"segments {First} {(Segments.Length == 2 ? "and" : "to")} {First + Segments.Length - 1}";

    public static List<SpectrumSpan> Of(Fit fit) =>
        [
            .. fit
                .Segments.Index()
                .GroupBy(entry => entry.Item.Spectrum ?? entry.Index)
                .Select(group => new SpectrumSpan(group.First().Index + 1, [.. group.Select(entry => entry.Item)])),
        ];
}
