namespace SdeCluster.Inference.Sweeps;

/// <summary>
/// What a sweep runs next and when it is done, for <see cref="Sweep.Run"/> and the cluster alike. It keeps no state:
/// the caller says what has happened. A job is one model of one series. Jobs are numbered series by series, and
/// chains job by job.
/// </summary>
/// <param name="seriesCount">The series in the sweep.</param>
/// <param name="models">The models of each series.</param>
/// <param name="replicates">The chains of each model.</param>
internal sealed class SweepAgenda(int seriesCount, int models, int replicates)
{
    public int JobCount => seriesCount * models;

    public int ChainCount => JobCount * replicates;

    /// <summary>The last models, which cost most, go first, so that a series ends on short chains.</summary>
    public IEnumerable<int> ChainsInOrder(int series) => JobsOf(series).SelectMany(ChainsOf).Reverse();

    /// <summary>A chain has ended when it has finished or been given up.</summary>
    public bool CanSummarise(int job, Func<int, bool> chainHasEnded) => ChainsOf(job).All(chainHasEnded);

    /// <summary>A job is settled when it has a summary, or has failed to get one.</summary>
    public bool CanAssemble(int series, Func<int, bool> jobIsSettled) => JobsOf(series).All(jobIsSettled);

    /// <summary>A series is assembled when it has a result, or has failed to get one.</summary>
    public bool IsDone(Func<int, bool> seriesIsAssembled)
    {
        // The last series ends last, so while a sweep runs this stops at the first that it asks about.
        for (var series = seriesCount - 1; series >= 0; series--)
        {
            if (!seriesIsAssembled(series))
            {
                return false;
            }
        }

        return true;
    }

    public int Job(int series, int model) => (series * models) + model;

    public int Chain(int job, int replicate) => (job * replicates) + replicate;

    public IEnumerable<int> JobsOf(int series) => Enumerable.Range(Job(series, 0), models);

    public IEnumerable<int> ChainsOf(int job) => Enumerable.Range(Chain(job, 0), replicates);

    public int SeriesOf(int job) => job / models;

    public int ModelOf(int job) => job % models;

    public int JobOf(int chain) => chain / replicates;

    public int ReplicateOf(int chain) => chain % replicates;
}
