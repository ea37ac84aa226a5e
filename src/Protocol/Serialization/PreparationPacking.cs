using System.Runtime.InteropServices;
using Google.Protobuf;
using SdeCluster.Inference;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using Stored = SdeCluster.Protocol.StoredPreparation.Types;

namespace SdeCluster.Protocol.Serialization;

/// <summary>Converts a <see cref="Preparation"/> to and from its stored form, with every digit.</summary>
internal static class PreparationPacking
{
    public static StoredPreparation Pack(this Preparation preparation, string inputKey = "")
    {
        var (series, plan, filled) = preparation;
        var stored = new StoredPreparation
        {
            InputKey = inputKey,
            Standardised = Bytes(series.Standardised),
            MeanInDeviations = series.MeanInDeviations,
            LogVariance = series.LogVariance,
            Outliers = { series.Outliers.Select(Pack) },
            FilledBySegment = Bytes(filled),
            ChangeMethod = (int)plan.Inference.Method,
            ChangeReason = plan.Inference.Reason,
            MaxSegments = plan.MaxSegments,
            Settled = plan.Settled is null ? null : Pack(plan.Settled),
            Candidates = { plan.Candidates },
            Likeliest = { plan.Likeliest },
        };
        if (series.DitheredStep is { } step)
        {
            stored.DitheredStep = step;
        }

        return stored;
    }

    public static Preparation Unpack(this StoredPreparation stored)
    {
        var series = new PreparedSeries(Numbers(stored.Standardised), stored.MeanInDeviations, stored.LogVariance)
        {
            Outliers = [.. stored.Outliers.Select(spike => new Spike(spike.Sample, spike.Expected, spike.Deviations))],
            DitheredStep = stored.HasDitheredStep ? stored.DitheredStep : null,
        };
        var inference = new ChangeInference((ChangeMethod)stored.ChangeMethod, stored.ChangeReason);
        var plan = new ChangePlan(inference, stored.MaxSegments)
        {
            Settled = stored.Settled is null ? null : Unpack(stored.Settled),
            Candidates = [.. stored.Candidates],
            Likeliest = [.. stored.Likeliest],
        };
        return new Preparation(series, plan, Numbers(stored.FilledBySegment));
    }

    private static Stored.Outlier Pack(Spike spike) =>
        new()
        {
            Sample = spike.Sample,
            Expected = spike.Expected,
            Deviations = spike.Deviations,
        };

    private static Stored.Settled Pack(SettledPartition settled) =>
        new()
        {
            Cuts = { settled.Cuts },
            Found = { settled.Found.Select(Pack) },
            Further = { settled.Further.Select(Pack) },
        };

    private static Stored.Cut Pack(PossibleCut cut) =>
        new()
        {
            Probability = cut.Probability,
            First = cut.Position.First,
            Positions = Bytes(cut.Position.Probabilities),
        };

    private static SettledPartition Unpack(Stored.Settled settled) =>
        new([.. settled.Cuts], [.. settled.Found.Select(Unpack)], [.. settled.Further.Select(Unpack)]);

    private static PossibleCut Unpack(Stored.Cut cut) =>
        new(cut.Probability, new CutPosition(cut.First, Numbers(cut.Positions)));

    private static ByteString Bytes(double[] numbers) => ByteString.CopyFrom(MemoryMarshal.AsBytes(numbers.AsSpan()));

    private static double[] Numbers(ByteString bytes) => MemoryMarshal.Cast<byte, double>(bytes.Span).ToArray();
}
