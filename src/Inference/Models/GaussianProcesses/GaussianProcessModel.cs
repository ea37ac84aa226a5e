using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>A stationary series whose log spectrum is α plus a Gaussian process, under the Whittle likelihood.</summary>
internal sealed class GaussianProcessModel : ISpectralModel
{
    private const int FewestFreshDraws = 200;

    private readonly ModelSet _models;
    private readonly KnotGrid _knots;
    private readonly Lazy<HyperparameterMode> _mode;

    /// <param name="models">Has the problem.</param>
    /// <param name="id">Any kernel but the spline.</param>
    /// <param name="knots">Overrides the number of knots.</param>
    public GaussianProcessModel(ModelSet models, ModelId id, int? knots = null)
    {
        _models = models;
        Id = id;
        _knots = new KnotGrid(models.Problem.Standardised.Length, knots);
        _mode = new Lazy<HyperparameterMode>(() =>
            HyperparameterMode.Find(new ConditionedProcess(id.Kernel, _knots), CreateLikelihood())
        );
    }

    public ModelId Id { get; }

    public int SamplerVersion => 1;

    public IChainSampler CreateSampler(int replicate, SamplerState? saved = null) =>
        new AdaptiveMetropolisSampler(
            Id.Kernel,
            _knots,
            CreateLikelihood(),
            _mode.Value,
            _models.RandomStream(Id, replicate),
            _models.Problem.Settings.BurnIn!.Value,
            saved
        );

    /// <summary>Bridges to the mixture of θ's modes, with standard normal noise.</summary>
    public EvidenceEstimate EstimateEvidence(IReadOnlyList<IReadOnlyList<Draw>> chains)
    {
        var process = new ConditionedProcess(Id.Kernel, _knots);
        var likelihood = CreateLikelihood();
        var random = _models.RandomStream(Id, ModelSet.EvidenceStream);
        var theta = new double[process.Theta.Length];
        var proposal = _mode.Value.Modes;
        var point = new AdaptiveMetropolisSampler.Point(_knots, process);

        // Both weights are the target's density over the proposal's.
        double LogWeightOf(Draw draw)
        {
            double[] drawnTheta = [.. draw.Parameters[..theta.Length].Select(value => (double)value)];
            return draw.LogPosterior - proposal.LogDensity(drawnTheta);
        }

        double LogWeightOfFreshDraw()
        {
            proposal.Draw(random, theta);
            if (!double.IsFinite(process.Condition(theta, _mode.Value.Data)) || !process.PrepareDraws())
            {
                return double.NegativeInfinity;
            }

            point.DrawNoise(random);
            point.Evaluate(process, likelihood);
            var logWeight = process.LogSurrogate + point.LogWeight - proposal.LogDensity(theta);
            return double.IsNaN(logWeight) ? double.NegativeInfinity : logWeight;
        }

        var freshDraws = Math.Max(chains.Count * chains[0].Count / 2, FewestFreshDraws);
        var ofChains = chains.Select(chain => chain.Select(LogWeightOf).ToArray());
        var ofProposal = Enumerable.Range(0, freshDraws).Select(_ => LogWeightOfFreshDraw());
        return BridgeSampling.Estimate([.. ofChains], [.. ofProposal]);
    }

    public CurveEvaluator Curves(IReadOnlyList<double> frequencies)
    {
        var rows = _knots.At(frequencies);
        var atKnots = new double[_knots.Count];
        var values = new double[frequencies.Count];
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

    public IEnumerable<DrawColumn> Columns(IReadOnlyList<Draw> draws)
    {
        string[] names =
        [
            .. CovarianceKernel
                .TermsOf(Id.Kernel, _knots)
                .SelectMany(term => term.Hyperparameters)
                .Select(prior => $"log_{prior.Name}"),
            .. Enumerable.Range(1, _knots.Count).Select(i => $"g.{i}"),
        ];
        return names.Select((name, at) => new DrawColumn(name, draw => draw.Parameters[at]));
    }

    private KnotLikelihood CreateLikelihood() =>
        new(_models.Problem.Standardised, _models.Problem.Settings.Taper, _knots);
}
