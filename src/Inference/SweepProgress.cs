namespace SdeCluster.Inference;

/// <summary>How far a run has come.</summary>
public sealed class SweepProgress
{
    internal SweepProgress(double fraction, int round, int channel)
    {
        Fraction = fraction;
        Round = round;
        Channel = channel;
    }

    /// <summary>
    /// The share of the work foreseen so far that is done. It never falls, so it stands still for a while when a round is
    /// added. It is 1 only in the last report.
    /// </summary>
    public double Fraction { get; }

    /// <summary>Counted from 1. A run of a fixed length has one.</summary>
    public int Round { get; }

    /// <summary>The place of the channel that is being sampled, from 0. A single series has 0.</summary>
    public int Channel { get; }
}
