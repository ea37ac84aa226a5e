namespace SdeCluster.Inference.Sweeps;

/// <summary>What has arrived from one chain: its thinned draws, and a tally of the partitions of all its iterations.</summary>
internal sealed class ChainRecord(int received, List<Draw> draws, PartitionTally tally)
{
    public ChainRecord(Schedule schedule)
        : this(schedule.BurnIn, [], new()) { }

    /// <summary>Every iteration before this one has been counted, once.</summary>
    public int Received { get; private set; } = received;

    public IReadOnlyList<Draw> Draws => draws;

    public PartitionTally Tally => tally;

    /// <summary>Whether a batch has something new and leaves no gap.</summary>
    public bool Wants(int from, int to, Schedule schedule) => from <= Awaited(schedule) && to > Received;

    /// <summary>The first iteration that is still needed. A later round's burn-in may end past all that has arrived.</summary>
    public int Awaited(Schedule schedule) => Math.Max(Received, schedule.BurnIn);

    /// <summary>Adds the part of a batch that is new. A restarted chain repeats iterations, in batches cut differently.</summary>
    public void Append(DrawBatch batch, Schedule schedule)
    {
        if (!Wants(batch.From, batch.To, schedule))
        {
            return;
        }

        for (int at = 0, iteration = batch.From; at < batch.Partitions.Length; at += 2 + batch.Partitions[at + 1])
        {
            var length = batch.Partitions[at];
            iteration += length;
            if (iteration > Received)
            {
                tally.Add(
                    batch.Partitions.AsSpan(at + 2, batch.Partitions[at + 1]),
                    Math.Min(length, iteration - Received)
                );
            }
        }

        draws.AddRange(batch.Draws.Where(draw => draw.Iteration >= Received && schedule.Keeps(draw.Iteration)));
        Received = batch.To;
    }

    /// <summary>The draws of a chain that had stopped at the end of this schedule.</summary>
    public List<Draw> Kept(Schedule schedule) =>
        draws.FindAll(draw => draw.Iteration < schedule.Iterations && schedule.Keeps(draw.Iteration));

    /// <summary>Drops the draws that an extended schedule no longer keeps.</summary>
    public void Thin(Schedule schedule) => draws.RemoveAll(draw => !schedule.Keeps(draw.Iteration));
}
