using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Archives;

/// <summary>
/// The moves that a <see cref="DrawArchive"/> gives to ARMA segments with lines. A repeating waveform can be told as lines, as
/// poles or as any mix of the two, and no search beforehand finds all those modes. The chains between them find far more.
/// </summary>
internal sealed class ArchiveMoves
{
    // Fewer draws than this, as where the cuts move, would cover too little of a segment's posterior to repay the tries.
    private const int FewestDraws = 32;

    // The strength from which a line belongs to its anchor.
    private const double Clear = 8;

    private readonly LinedSamples _samples;
    private readonly ArmaNoiseModel _noise;
    private readonly IArmaLikelihood _likelihood;
    private readonly ArmaExpansion _expansion;
    private readonly LineExpansion _lineExpansion;
    private readonly AnchorJump _jump = new();
    private readonly TransportToggle _toggle;
    private readonly Dictionary<Extent, SegmentArchive> _archives = [];

    /// <param name="samples">The series and its candidates.</param>
    /// <param name="noise">Made on those samples.</param>
    /// <param name="draws">Each segment's parameters, as kept draws hold them.</param>
    public ArchiveMoves(LinedSamples samples, ArmaNoiseModel noise, ILookup<Extent, float[]> draws)
    {
        _samples = samples;
        _noise = noise;
        _likelihood = _noise.CreateLikelihood();
        _expansion = new ArmaExpansion(_noise.Prior);
        _lineExpansion = new LineExpansion(_likelihood, _samples.Longest);
        _toggle = new TransportToggle(_samples, _noise, _lineExpansion);
        foreach (var own in draws.Where(own => own.Count() >= FewestDraws))
        {
            Add(own.Key, [.. own]);
        }
    }

    public static ArmaPoint PointOf(SegmentState segment) => ((ArmaNoise)segment.Noise).Point;

    /// <summary>
    /// Completes a proposal whose lines and filter have been set, and returns the log of its target over the segment's. The
    /// target is the posterior of the lines and the coefficients, with σ² drawn afresh.
    /// </summary>
    public static double LogTargetRatio(SegmentState proposed, SegmentState segment, RandomStream random)
    {
        if (!proposed.Attach(segment.Extent))
        {
            return double.NegativeInfinity;
        }

        ((ArmaNoise)proposed.Noise).Complete(proposed.NoiseExtent, random);
        var ofLines = proposed.LineTerm.LogPrior - segment.LineTerm.LogPrior;
        return PointOf(proposed).LogCollapsed - PointOf(segment).LogCollapsed + ofLines;
    }

    public void Update(SegmentState segment, RandomStream random, MoveTally moves)
    {
        if (
            _archives.TryGetValue(segment.Extent, out var archive)
            && LongSegments.HasTurn(segment.Extent.Length, random)
        )
        {
            Toggle(segment, random, moves);
            _jump.Update(segment, archive, random, moves);
        }
    }

    /// <summary>The first half of <see cref="Update"/>, for a segment that has an archive.</summary>
    public void Toggle(SegmentState segment, RandomStream random, MoveTally moves) =>
        _toggle.Update(segment, _archives[segment.Extent], random, moves);

    // An anchor costs about as much as a pass, so a long segment has fewer.
    private void Add(Extent extent, List<float[]> draws)
    {
        var stride = Math.Min((int)(1 / LongSegments.Share(extent.Length)), draws.Count / FewestDraws);
        var anchors = draws.Where((_, i) => i % stride == 0).Select(draw => AnchorAt(extent, draw)).OfType<Anchor>();
        var catalogue = _samples.Catalogue(extent);
        var candidates = catalogue.Candidates.Select(line => line.Recentred(catalogue.Core, extent));
        if (anchors.ToArray() is { Length: > 0 } usable)
        {
            _archives[extent] = new SegmentArchive(extent, usable, candidates);
        }
    }

    private Anchor? AnchorAt(Extent extent, float[] parameters)
    {
        var lines = LineDraws.Read(parameters);
        var filter = new ArmaFilter(_noise.Prior.Bases);
        var logVariance = ArmaNoise.ReadFilter(parameters, filter);
        _likelihood.Bind(_samples.Less(lines, extent, extent), extent);
        if (!_expansion.Expand(filter, _likelihood).IsUsable)
        {
            return null;
        }

        AnchoredLine Anchored(Sinusoid line) =>
            new(
                line,
                logVariance + filter.LogShape(line.Frequency),
                new Lazy<NormalApproximation?>(() =>
                    _lineExpansion.About(line, _samples.Less(lines, extent, extent), extent, filter)
                )
            );

        _expansion.Centre(filter, Anchor.Share);
        var clear = lines.Select(Anchored).Where(own => own.Line.Strength(extent.Length, own.LogPsd) > Clear);
        return new Anchor(filter, _expansion.Shape.Copy(), [.. clear]);
    }
}
