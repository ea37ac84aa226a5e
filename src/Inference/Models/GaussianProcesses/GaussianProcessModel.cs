using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>A stationary series whose log spectrum is α plus a Gaussian process, under the Whittle likelihood.</summary>
internal sealed class GaussianProcessModel : ISpectralModel
{
    private readonly Analysis _analysis;
    private readonly KnotGrid _knots;
    private readonly Lazy<HyperparameterMode> _mode;

    /// <param name="analysis">The series and settings.</param>
    /// <param name="id">Any kernel but the spline.</param>
    /// <param name="knots">Overrides the number of knots.</param>
    public GaussianProcessModel(Analysis analysis, ModelId id, int? knots = null)
    {
        (_analysis, Id, _knots) = (analysis, id, new(analysis.Standardised.Length, knots));
        _mode = new(() => HyperparameterMode.Find(new(id.Kernel, _knots), CreateLikelihood()));
    }

    public ModelId Id { get; }

    public int SamplerVersion => 1;

    public IChainSampler CreateSampler(int replicate, SamplerState? saved = null) =>
        new AdaptiveMetropolisSampler(
            Id.Kernel,
            _knots,
            CreateLikelihood(),
            _mode.Value,
            _analysis.RandomStream(Id, replicate),
            _analysis.Schedule.BurnIn,
            saved
        );

    /// <summary>Bridges to the mixture of θ's modes, with standard normal noise.</summary>
    public EvidenceEstimate EstimateEvidence(IReadOnlyList<IReadOnlyList<Draw>> chains)
    {
        var (process, likelihood, random) = (
            new ConditionedProcess(Id.Kernel, _knots),
            CreateLikelihood(),
            _analysis.RandomStream(Id, Analysis.EvidenceStream)
        );
        var (theta, proposal) = (new double[process.Theta.Length], _mode.Value.Modes);
        var point = new AdaptiveMetropolisSampler.Point(_knots, process);
        double LogWeightOfFreshDraw()
        {
            proposal.Draw(random, theta);
            if (!double.IsFinite(process.Condition(theta, _mode.Value.Data)) || !process.PrepareDraws())
            {
                return double.NegativeInfinity;
            }

            point.DrawNoise(random);
            point.Evaluate(process, likelihood);
            return double.MaxNumber(
                process.LogSurrogate + point.LogWeight - proposal.LogDensity(theta),
                double.NegativeInfinity
            );
        }

        return BridgeSampling.Estimate(
            [
                .. chains.Select(chain =>
                    chain
                        .Select(draw =>
                            draw.LogPosterior
                            - proposal.LogDensity([.. draw.Parameters[..theta.Length].Select(value => (double)value)])
                        )
                        .ToArray()
                ),
            ],
            [
                .. Enumerable
                    .Range(0, Math.Max(chains.Count * chains[0].Count / 2, 200))
                    .Select(_ => LogWeightOfFreshDraw()),
            ]
        );
    }

    public CurveEvaluator Curves(IReadOnlyList<double> frequencies)
    {
        var (rows, atKnots, values) = (_knots.At(frequencies), new double[_knots.Count], new double[frequencies.Count]);
        return parameters =>
        {
            for (var i = 0; i < atKnots.Length; i++)
            {
                atKnots[i] = parameters[parameters.Length - atKnots.Length + i];
            }

            rows.Apply(atKnots, values);
            return values;
        };
    }

    public IEnumerable<(string Name, Func<Draw, double> Value)> Columns(int segments)
    {
        string[] names =
        [
            .. CovarianceKernel
                .TermsOf(Id.Kernel, _knots)
                .SelectMany(term => term.Hyperparameters)
                .Select(prior => $"log_{prior.Name}"),
            .. Enumerable.Range(1, _knots.Count).Select(i => $"g.{i}"),
        ];
        return names.Select((name, at) => (name, (Func<Draw, double>)(draw => draw.Parameters[at])));
    }

    private KnotLikelihood CreateLikelihood() => new(_analysis.Standardised, _analysis.Settings.Taper, _knots);
}
