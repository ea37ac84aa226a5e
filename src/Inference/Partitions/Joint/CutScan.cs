using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>The posterior of one more shared cut in a range, given the others. A long range is read in runs, which are split where it matters.</summary>
internal sealed class CutScan
{
    private const int FirstRuns = 128;
    private const int MostRuns = 512;
    private const int Parts = 4;

    // A run is split if it or a neighbour is within this many nats of the highest, and they differ by more than the second.
    private const double Reach = 10;
    private const double Steep = 0.3;

    private readonly List<Run> _runs;

    /// <param name="partition">The other cuts.</param>
    /// <param name="range">The samples around the cut, which keeps a shortest segment from both their ends.</param>
    public CutScan(JointPartition partition, Extent range)
    {
        var margin = partition.Limits.MinSegment;
        var positions = new Extent(range.Start + margin, range.End - margin + 1);
        _runs = positions.Length > 0 ? [.. Split(partition, positions, FirstRuns)] : [];
        while (Roughest() is [_, ..] rough && _runs.Count < MostRuns)
        {
            foreach (var index in rough.Take(FirstRuns / Parts / Parts).OrderDescending())
            {
                var positionsOfRun = _runs[index].Positions;
                _runs.RemoveAt(index);
                _runs.InsertRange(index, Split(partition, positionsOfRun, Parts));
            }
        }

        LogOdds = LogSpace.Sum([.. _runs.Select(run => run.LogMass)]);
    }

    /// <summary>Of one cut in the range, against none.</summary>
    public double LogOdds { get; }

    /// <summary>The edges of the runs that hold any probability worth sampling.</summary>
    public IEnumerable<int> Edges =>
        _runs
            .Where(run => run.LogMass > LogOdds - Reach)
            .SelectMany(run => new[] { run.Positions.Start, run.Positions.End });

    /// <summary>The cut at the run that holds its median, with the channels that more likely change than not: at least one.</summary>
    public JointCut Likeliest(JointPartition partition)
    {
        var median = _runs[new CutPosition(0, Masses()).Quantile(0.5)].Middle;
        var probabilities = partition.Sharing.Probabilities(partition.LogFactorsAt(median));
        var least = Math.Min(0.5, probabilities.Max());
        return new JointCut(median, Array.ConvertAll(probabilities, probability => probability >= least));
    }

    public SharedCut Posterior(JointPartition partition)
    {
        const double NegligibleMass = 1e-6;
        var masses = Masses();
        var changes = new double[partition.Channels.Count];
        foreach (var (run, mass) in _runs.Zip(masses).Where(entry => entry.Second > NegligibleMass))
        {
            Blas.AddMultiple(partition.Sharing.Probabilities(partition.LogFactorsAt(run.Middle)), mass, changes);
        }

        int[] edges = [.. _runs.Select(run => run.Positions.Start), _runs[^1].Positions.End];
        return new SharedCut(1 / (1 + Math.Exp(-LogOdds)), new BinnedPosition(edges, masses).Trimmed(), changes);
    }

    private static IEnumerable<Run> Split(JointPartition partition, Extent positions, int most)
    {
        var parts = Math.Min(most, positions.Length);
        int Edge(int part) => positions.Start + (int)((long)part * positions.Length / parts);
        for (var part = 0; part < parts; part++)
        {
            var run = new Run(new Extent(Edge(part), Edge(part + 1)), 0);
            yield return run with
            {
                LogOdds = partition.LogOddsAt(run.Middle),
            };
        }
    }

    private double[] Masses() => [.. _runs.Select(run => Math.Exp(run.LogMass - LogOdds))];

    // The runs that are worth splitting, the highest first.
    private List<int> Roughest()
    {
        var highest = _runs.Select(run => run.LogOdds).DefaultIfEmpty().Max();
        IEnumerable<double> Around(int index) =>
            _runs.Take(Math.Max(index - 1, 0)..(index + 2)).Select(run => run.LogOdds);

        return
        [
            .. from index in Enumerable.Range(0, _runs.Count)
            where _runs[index].Positions.Length > 1
            let top = Around(index).Max()
            where top > highest - Reach && top - Around(index).Min() > Steep
            orderby top + Math.Log(_runs[index].Positions.Length) descending
            select index,
        ];
    }

    private readonly record struct Run(Extent Positions, double LogOdds)
    {
        public int Middle => Positions.Start + (Positions.Length / 2);

        public double LogMass => LogOdds + Math.Log(Positions.Length);
    }
}
