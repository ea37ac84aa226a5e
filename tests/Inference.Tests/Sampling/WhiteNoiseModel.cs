using MathNet.Numerics;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Sampling;

/// <summary>
/// A toy model of a segment: white noise of mean zero, whose variance has an inverse gamma prior. The product knows
/// nothing of it. Its surrogate and its proposal are wrong on purpose, so that every correction in the moves matters,
/// and its prior depends on the segment's length.
/// </summary>
internal sealed class WhiteNoiseModel(double[] series, bool canScan) : ISegmentModel
{
    private const double Shape = 3;

    public bool CanScan => canScan;

    public double[] Tuning { get; set; } = [];

    /// <summary>In closed form.</summary>
    public double LogEvidence(Extent extent)
    {
        var shape = Shape + (0.5 * extent.Length);
        var scale = Scale(extent) + (0.5 * Squares(extent));
        return (Shape * Math.Log(Scale(extent)))
            - SpecialFunctions.GammaLn(Shape)
            + SpecialFunctions.GammaLn(shape)
            - (shape * Math.Log(scale))
            - (0.5 * extent.Length * Math.Log(2 * Math.PI));
    }

    public ISegment CreateSegment() => new Segment(this);

    public double ApproximateLogEvidence(Extent extent) =>
        LogEvidence(extent) + Math.Sin(extent.Start + (3 * extent.End));

    public void Begin(Phase phase) { }

    public void Update(ISegment segment, Phase phase, RandomStream random, MoveTally moves)
    {
        var extent = segment.Extent;
        var variance = (Scale(extent) + (0.5 * Squares(extent))) / random.Gamma(Shape + (0.5 * extent.Length));
        ((Segment)segment).Set(extent, Math.Log(variance));
    }

    private static double Scale(Extent extent) => 1 + (0.1 * extent.Length);

    private double Squares(Extent extent) => series[extent.Start..extent.End].Sum(x => x * x);

    private double Sample(int t) => series[t];

    /// <summary>The parameter is the log of the variance.</summary>
    private sealed class Segment(WhiteNoiseModel model) : ISegment
    {
        private double _logVariance;
        private double _centre;

        public Extent Extent { get; private set; }

        public double LogLikelihood { get; private set; }

        public double LogPrior =>
            (Shape * (Math.Log(Scale(Extent)) - _logVariance))
            - SpecialFunctions.GammaLn(Shape)
            - (Scale(Extent) * Math.Exp(-_logVariance));

        public double LogTarget => LogLikelihood + LogPrior + Math.Log(Spread);

        public double LogWeight => LogTarget + (0.5 * Whitened * Whitened) + (0.5 * Math.Log(2 * Math.PI));

        private double Spread => 2 / Math.Sqrt(Extent.Length);

        private double Whitened => (_logVariance - _centre) / Spread;

        public void Set(Extent extent, double logVariance)
        {
            var squares = model.Squares(extent);
            Extent = extent;
            _logVariance = logVariance;
            _centre = Math.Log(squares / extent.Length) + 0.1;
            LogLikelihood = LogDensity(extent.Length, squares);
        }

        public void Draw(Extent extent, RandomStream random) => SetWhitened(extent, random.Normal());

        public void Disperse(Extent extent, RandomStream random) => SetWhitened(extent, 3 * random.Normal());

        public void Transport(ISegment from, Extent extent, RandomStream random) =>
            SetWhitened(extent, ((Segment)from).Whitened);

        public void Keep(ISegment from, Extent extent) => Set(extent, ((Segment)from)._logVariance);

        public bool Scan(Extent stretch, bool backwards, Span<double> logLikelihoods)
        {
            double squares = 0;
            for (var t = 0; t < stretch.Length; t++)
            {
                squares += Math.Pow(model.Sample(backwards ? stretch.End - 1 - t : stretch.Start + t), 2);
                logLikelihoods[t] = LogDensity(t + 1, squares);
            }

            return true;
        }

        // The zeros make the width differ between segments.
        public void Write(List<float> parameters) =>
            parameters.AddRange([(float)_logVariance, .. new float[Extent.Length % 3]]);

        public void Read(Extent extent, ReadOnlySpan<float> parameters)
        {
            Set(extent, parameters[0]);
            LogLikelihood = 0;
        }

        public void Save(List<double> values) => values.Add(_logVariance);

        public int Restore(Extent extent, ReadOnlySpan<double> values)
        {
            Set(extent, values[0]);
            return 1;
        }

        public void Release() { }

        private void SetWhitened(Extent extent, double whitened)
        {
            Set(extent, 0);
            Set(extent, _centre + (Spread * whitened));
        }

        private double LogDensity(int count, double squares) =>
            -0.5 * ((count * (Math.Log(2 * Math.PI) + _logVariance)) + (squares * Math.Exp(-_logVariance)));
    }
}
