using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// Other lines for a segment, and the residual that they leave, while its background is held still. The ratio is
/// <code>
///   likelihood(new residual) × prior(new lines) × proposal(back) / (likelihood(residual) × prior(lines) × proposal(forth))
/// </code>
/// </summary>
internal sealed class LineTrial(LinedSamples samples)
{
    private SegmentState _segment = null!;
    private LineSteering? _steering;
    private double[] _residual = [];
    private double[] _trial = [];
    private bool _hasResidual;

    public LineList Lines { get; } = new();

    public bool IsAllowed => samples.Prior.Allows(Lines.All, Length);

    /// <summary>Whitens the noise by which residuals are weighed. It only steers, and stays the same while the background does.</summary>
    public ReadOnlySpan<double> Whitening =>
        _segment.Noise.SteeringFilter is { IsEmpty: false } own ? own : samples.Catalogue(_segment.Extent).Noise.Terms;

    /// <summary>The segment's samples less its own lines and its other terms.</summary>
    public ReadOnlySpan<double> Residual
    {
        get
        {
            if (_residual.Length < Length)
            {
                _residual = new double[samples.Longest];
                _trial = new double[samples.Longest];
            }

            if (!_hasResidual)
            {
                _segment.Residual(_segment.Extent).CopyTo(_residual);
                _hasResidual = true;
            }

            return _residual.AsSpan(0, Length);
        }
    }

    private int Length => _segment.Extent.Length;

    /// <summary>Turns to a segment, which only <see cref="Decide"/> may change from now on.</summary>
    public void Begin(SegmentState segment)
    {
        _segment = segment;
        _hasResidual = false;
    }

    /// <summary>A copy of the residual, which the caller brings into step with <see cref="Lines"/>.</summary>
    public Span<double> StartResidual()
    {
        Residual.CopyTo(_trial);
        return _trial.AsSpan(0, Length);
    }

    /// <summary>Applies the noise's precision to a residual, towards whose best fit <see cref="Aim"/> then steers.</summary>
    public ReadOnlySpan<double> Weigh(ReadOnlySpan<double> residual)
    {
        _steering ??= new LineSteering(samples.Longest);
        _steering.Weigh(residual, Whitening);
        return _steering.Weighted;
    }

    /// <summary>A step that goes this share of the way to the best fit. At 1 it is an independent draw about that fit.</summary>
    public LineNormal Aim(Sinusoid line, double share) =>
        new(
            _steering!.Towards(line, share),
            line.Deviations(Length, _segment.Noise.LogPsd(line.Frequency)),
            Math.Sqrt(share * (2 - share))
        );

    public bool Decide(double logProposalRatio, RandomStream random)
    {
        var logPrior = samples.Prior.LogDensity(Lines.All, Length);
        var logLikelihood = _segment.Noise.TryResidual(_trial.AsSpan(0, Length));
        var logRatio =
            logLikelihood - _segment.LogLikelihood + logPrior - _segment.LineTerm.LogPrior + logProposalRatio;
        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            _segment.LineTerm.Take(Lines.All, logPrior);
            _segment.Noise.AcceptResidual();
            (_residual, _trial) = (_trial, _residual);
        }

        return accepted;
    }
}
