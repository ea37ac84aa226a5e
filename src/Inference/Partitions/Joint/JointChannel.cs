using SdeCluster.Inference.Partitions.Pilot;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>One channel, ready for the joint search. Channels can be made side by side.</summary>
internal sealed record JointChannel(
    CleanSeries Clean,
    IChannel Evidence,
    ChangeInference Inference,
    Redundancy Redundancy,
    PartitionPrior Prior
)
{
    public static JointChannel Of(TimeSeries given, SweepSettings settings, PreparingProgress progress = default)
    {
        var clean = CleanSeries.Of(given, settings, progress);
        progress.Begin(PreparingStep.FindingChanges);

        var series = clean.Prepared.Standardised;
        var shortest = clean.Settings.ShortestSegment;
        var prior = new PartitionPrior(series.Length, 1, shortest, clean.Gaps);
        var pilot = new Lazy<PilotPartitions>(() => new PilotPartitions(series, shortest));
        var inference = ChangePlan.Choose(series, clean.Settings, pilot);
        var gaps = clean.Gaps.Count > 0 ? new ShortenedGaps(series, clean.Gaps) : null;
        var read = gaps?.Series ?? series;
        int[] OwnCuts() =>
            read.Length < 2 * shortest ? []
            : gaps is null ? pilot.Value.Best
            : new PilotPartitions(read, shortest).Best;

        IChannel evidence =
            inference.Method == ChangeMethod.Robust
                ? new RobustChannel(read, shortest, ChangePlan.MostToSettle(clean.Settings))
                : new GaussianChannel(read, shortest, OwnCuts());
        evidence = gaps is null ? evidence : new GappedChannel(evidence, gaps, prior);
        return new JointChannel(clean, evidence, inference, new Redundancy(series, evidence.OwnCuts), prior);
    }
}
