using MathNet.Numerics.Distributions;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Terms;

/// <summary>
/// A toy noise that can only whiten: an Ornstein-Uhlenbeck process at uneven times, whose deviation drifts. Its one parameter
/// is the log of its variance at the start, which has a normal prior. The product knows nothing of it.
/// </summary>
internal sealed class UnevenNoiseModel(ISampleSource samples) : INoiseModel
{
    public const double PriorDeviation = 0.7;
    private const double Memory = 0.6;

    public ISampleSource Samples => samples;

    public static double Covariance(int s, int t, double logVariance) =>
        Math.Exp(logVariance) * Drift(s) * Drift(t) * Correlation(s, t);

    public INoise CreateNoise() => new Noise(this);

    public double ApproximateLogEvidence(Extent extent) =>
        -0.5 * extent.Length * (Math.Log(2 * Math.PI) + RoughLogVariance(extent) + 1);

    public double ProposalLogPsd(Extent extent, double frequency) => RoughLogVariance(extent);

    public void Update(INoise noise, Phase phase, RandomStream random, MoveTally moves) => ((Noise)noise).Walk(random);

    private static double Time(int t) => t + (0.3 * Math.Sin(t * t));

    private static double Drift(int t) => 1 + (0.2 * Math.Sin(0.1 * t));

    private static double Correlation(int s, int t) => Math.Exp(-Math.Abs(Time(s) - Time(t)) / Memory);

    private double RoughLogVariance(Extent extent)
    {
        var own = samples.Of(extent);
        return Math.Log((Blas.Dot(own, own) / own.Length) - Math.Pow(Blas.Sum(own) / own.Length, 2));
    }

    private sealed class Noise(UnevenNoiseModel model) : RegressionNoise(model.Samples)
    {
        private const double Spread = 0.6;

        private double _logVariance;

        public override double LogPrior => Normal.PDFLn(0, PriorDeviation, _logVariance);

        protected override double LogProposal => Normal.PDFLn(model.RoughLogVariance(Extent), Spread, _logVariance);

        // The process is Markov, so each sample is predicted from the one before.
        public override double Whiten(Span<double> columns)
        {
            double logDeterminant = 0;
            for (var t = Extent.End - 1; t >= Extent.Start; t--)
            {
                var correlation = t > Extent.Start ? Correlation(t - 1, t) : 0;
                var coefficient = correlation * Drift(t) / Drift(t - 1);
                var variance = Covariance(t, t, _logVariance) * (1 - (correlation * correlation));
                logDeterminant += Math.Log(2 * Math.PI * variance);
                for (var at = t - Extent.Start; at < columns.Length; at += Extent.Length)
                {
                    var predicted = t > Extent.Start ? coefficient * columns[at - 1] : 0;
                    columns[at] = (columns[at] - predicted) / Math.Sqrt(variance);
                }
            }

            return logDeterminant;
        }

        public override double LogPsd(double frequency) => _logVariance;

        public override void Centre(Extent extent) => Set(extent, model.RoughLogVariance(extent));

        public override void Draw(Extent extent, RandomStream random) =>
            Set(extent, model.RoughLogVariance(extent) + (Spread * random.Normal()));

        public override void Keep(ISegment from, Extent extent) => Set(extent, ((Noise)from)._logVariance);

        public override void Write(List<float> parameters) => parameters.Add((float)_logVariance);

        public override void Read(Extent extent, ReadOnlySpan<float> parameters)
        {
            Set(extent, parameters[0]);
            LogLikelihood = 0;
        }

        public override void Save(List<double> values) => values.Add(_logVariance);

        public override int Restore(Extent extent, ReadOnlySpan<double> values)
        {
            Set(extent, values[0]);
            return 1;
        }

        public void Walk(RandomStream random)
        {
            var (old, logPosterior) = (_logVariance, LogLikelihood + LogPrior);
            Set(Extent, old + (Spread * random.Normal()));
            if (!random.Accepts(LogLikelihood + LogPrior - logPosterior))
            {
                Set(Extent, old);
            }
        }

        private void Set(Extent extent, double logVariance)
        {
            _logVariance = logVariance;
            Evaluate(extent);
        }
    }
}
