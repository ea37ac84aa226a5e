using SdeCluster.Inference.Models;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>The finished chains of one model, in the order of their replicates, and the figures that compare it with others.</summary>
internal sealed class ModelPosterior
{
    private readonly PartitionPrior _partitions;

    /// <param name="models">Those of the series.</param>
    /// <param name="id">This one.</param>
    /// <param name="iterations">How far its chains were to run.</param>
    /// <param name="chains">Any that fell short are left out.</param>
    public ModelPosterior(ModelSet models, ModelId id, int iterations, IEnumerable<ChainRecord> chains)
    {
        _partitions = models.Problem.Partitions;
        Model = models[id];
        Schedule = Schedule.Of(models.Problem.Settings, iterations);
        var finished = chains.Where(chain => chain.Received >= Schedule.Iterations).ToList();
        Chains = [.. finished.Select(chain => chain.Kept(Schedule))];
        if (Schedule.TalliesKeptOnly)
        {
            foreach (var draw in Draws)
            {
                Tally.Add(draw.Cuts, 1);
            }
        }
        else
        {
            finished.ForEach(chain => Tally.Add(chain.Tally));
        }
    }

    public Schedule Schedule { get; }

    public ISpectralModel Model { get; }

    public IReadOnlyList<IReadOnlyList<Draw>> Chains { get; }

    public IEnumerable<Draw> Draws => Chains.SelectMany(chain => chain);

    public PartitionTally Tally { get; } = new();

    public ModelSummary Summarise()
    {
        var evidence = Model.EstimateEvidence(Chains);
        var cuts = ModalPartition.Of(Tally, Draws);
        var convergence = Monitored()
            .Select(quantity => Convergence.Of(Trace(quantity)))
            .Aggregate((worst, next) => worst.Worst(next));
        return new()
        {
            Kernel = Model.Id.Kernel,
            Bases = Model.Id.SplineBases,
            LogEvidence = Math.Round(evidence.LogEvidence, 4),
            LogEvidenceError = Math.Round(evidence.Error, 4),
            MeanLogLikelihood = Math.Round(Draws.Average(draw => draw.LogLikelihood), 4),
            Rhat = Rounded(Math.Min(convergence.Rhat, 1000), 5),
            EssBulk = Rounded(convergence.EssBulk, 1),
            EssTail = Rounded(convergence.EssTail, 1),
            Segments = cuts.Length + 1,
            Chains = Chains.Count,
            Iterations = Schedule.Iterations,
        };
    }

    /// <summary>The bulk ESS of the cut nearest to a position, which is defined whatever the number of segments.</summary>
    public double? CutEss(int position) => Rounded(Convergence.Of(Trace(NearestCut(position))).EssBulk, 1);

    /// <summary>Up to 200 draws from each of the first 8 chains.</summary>
    public ChainTrace Trace()
    {
        var stride = 1 + ((Chains[0].Count - 1) / 200);
        var shown = Chains.Take(8).Select(chain => chain.Where((_, i) => i % stride == 0).ToList()).ToList();
        return new(
            [.. shown[0].Select(draw => draw.Iteration + 1)],
            [.. shown.Select(chain => chain.Select(draw => Math.Round(draw.LogPosterior, 2)).ToArray())]
        );
    }

    private static double? Rounded(double value, int digits) =>
        double.IsFinite(value) ? Math.Round(value, digits) : null;

    /// <summary>What convergence is judged by: quantities that keep their meaning when the number of segments changes.</summary>
    public IEnumerable<Func<Draw, double>> Monitored()
    {
        var cuts = ModalPartition.Of(Tally, Draws);
        yield return draw => draw.LogPosterior;
        yield return draw => draw.LogLikelihood;
        if (Draws.Any(draw => draw.Cuts.Length != cuts.Length))
        {
            yield return draw => draw.Segments;
        }

        foreach (var cut in cuts)
        {
            yield return NearestCut(cut);
        }

        // The log PSD at frequencies spread over the range, each in the middle of a segment in turn.
        var probes = Math.Max(3, cuts.Length + 1);
        for (var probe = 0; probe < probes; probe++)
        {
            var (start, end) = _partitions.Segment(cuts, probe % (cuts.Length + 1));
            var curve = Model.Curves([0.5 * (probe + 0.4) / probes]);
            yield return draw => curve(draw.Segment(draw.SegmentAt((start + end) / 2)))[0];
        }
    }

    /// <summary>Every quantity that a user is given of a draw.</summary>
    public List<DrawColumn> Columns() =>
        [
            new("lp__", draw => draw.LogPosterior),
            new("log_lik", draw => draw.LogLikelihood),
            new("segments", draw => draw.Segments),
            .. Model.Columns([.. Draws]),
            .. Monitored().Select((quantity, i) => new DrawColumn($"monitored.{i + 1}", quantity)),
        ];

    private static Func<Draw, double> NearestCut(int position) =>
        draw => draw.Cuts.Length == 0 ? 0 : draw.Cuts.MinBy(cut => Math.Abs(cut - position));

    public double[][] Trace(Func<Draw, double> quantity) =>
        [.. Chains.Select(chain => chain.Select(quantity).ToArray())];
}
