using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>
/// Gibbs draws of the shared cuts of Gaussian channels, among candidate runs of samples. A step takes one cut out of a
/// stretch, or none. It then puts one in anywhere there, or none, with its channels summed out and then drawn.
/// </summary>
/// <remarks>
/// With m cuts left in the stretch, a step reaches that state with probability 1/(m + 1) from itself, and 1/(m + 2) from one
/// that has a cut more. So the odds of each new cut are multiplied by (m + 1)/(m + 2).
/// </remarks>
/// <param name="partition">Each of its cuts must be the middle of a run.</param>
/// <param name="edges">Of the runs, rising. The middle of each stands for all its samples.</param>
/// <param name="random">Drives the draws.</param>
internal sealed class JointSampler(JointPartition partition, int[] edges, RandomStream random)
{
    private const int RunsAStretch = 256;
    private const int StepsAStretch = 2;

    private readonly double[] _logWeights = new double[RunsAStretch + 1];

    /// <summary>One sweep over all the runs. Returns the cuts that it leaves.</summary>
    public JointCut[] Advance()
    {
        var runs = edges.Length - 1;
        var offset = runs <= RunsAStretch ? 0 : random.Below(RunsAStretch);
        for (var first = -offset; first < runs; first += RunsAStretch)
        {
            for (var step = 0; step < StepsAStretch; step++)
            {
                Step(Math.Max(first, 0), Math.Min(first + RunsAStretch, runs));
            }
        }

        return [.. partition.Cuts];
    }

    private int Middle(int run) => edges[run] + ((edges[run + 1] - edges[run]) / 2);

    private void Step(int first, int end)
    {
        var within = partition.Cuts.Where(cut => cut.Position >= edges[first] && cut.Position < edges[end]).ToList();
        var others = within.Count;
        if (within.ElementAtOrDefault(random.Below(within.Count + 1)) is { } leaving)
        {
            partition.Remove(leaving);
            others--;
        }

        if (partition.IsFull)
        {
            return;
        }

        var logWeights = _logWeights.AsSpan(0, end - first + 1);
        for (var run = first; run < end; run++)
        {
            logWeights[run - first] = partition.LogOddsAt(Middle(run)) + Math.Log(edges[run + 1] - edges[run]);
        }

        logWeights[^1] = Math.Log((others + 2.0) / (others + 1));
        Blas.Shift(logWeights, -LogSpace.Sum(logWeights), logWeights);
        var chosen = first + LogSpace.Choose(logWeights, random);
        if (chosen < end)
        {
            var position = Middle(chosen);
            partition.Add(new JointCut(position, partition.Sharing.Draw(partition.LogFactorsAt(position), random)));
        }
    }
}
