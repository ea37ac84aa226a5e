using System.Runtime.InteropServices;
using Google.Protobuf;
using SdeCluster.Inference;
using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Trends;
using Stored = SdeCluster.Protocol.StoredPreparation.Types;

namespace SdeCluster.Protocol.Serialization;

/// <summary>Converts a <see cref="Preparation"/> to and from its stored form, with every digit.</summary>
internal static class PreparationPacking
{
    public static StoredPreparation Pack(this Preparation preparation, string inputKey = "")
    {
        var (series, plan, filled, mean) = preparation;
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
            Mean = mean is null ? null : Pack(mean),
            Cycles = { preparation.Cycles.Select(Pack) },
            Drifts = { preparation.Drifts.Select(Pack) },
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
        return new Preparation(
            series,
            plan,
            Numbers(stored.FilledBySegment),
            stored.Mean is null ? null : Unpack(stored.Mean)
        )
        {
            Cycles = [.. stored.Cycles.Select(Unpack)],
            Drifts = [.. stored.Drifts.Select(Unpack)],
        };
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
            OfMeanAlone = { settled.Cuts.Except(settled.SpectralCuts) },
        };

    private static Stored.Cut Pack(PossibleCut cut) =>
        new()
        {
            Probability = cut.Probability,
            First = cut.Position.First,
            Positions = Bytes(cut.Position.Probabilities),
        };

    private static SettledPartition Unpack(Stored.Settled settled) =>
        new(
            [.. settled.Cuts],
            [.. settled.Found.Select(Unpack)],
            [.. settled.Further.Select(Unpack)],
            [.. settled.Cuts.Except(settled.OfMeanAlone)]
        );

    private static Stored.Mean Pack(FittedMean mean) =>
        new()
        {
            Knots = { mean.Knots },
            Trend = Bytes(mean.Trend),
            Deviations = Bytes(mean.Deviations),
            Gains = Bytes(mean.Gains),
            Degree = mean.Degree,
            Growth = mean.Growth,
            Shocks =
            {
                mean.Shocks.Select(shock => new Stored.Shock
                {
                    Position = shock.Position,
                    Kind = (int)shock.Kind,
                    Step = Pack(shock.Step),
                }),
            },
            Coefficients = { mean.Coefficients.Select(Pack) },
            Events =
            {
                mean.Events.Select(one => new Stored.Event
                {
                    Start = one.Extent.Start,
                    End = one.Extent.End,
                    Size = one.Size,
                    Probability = one.Probability,
                }),
            },
            SmallestStep = mean.SmallestStep,
            IsNoiseless = mean.IsNoiseless,
        };

    private static FittedMean Unpack(Stored.Mean mean) =>
        new([.. mean.Knots], Numbers(mean.Trend), Numbers(mean.Deviations), Numbers(mean.Gains))
        {
            Degree = mean.Degree,
            Growth = mean.Growth,
            Shocks =
            [
                .. mean.Shocks.Select(shock => new FittedShock(
                    shock.Position,
                    (ShockKind)shock.Kind,
                    Unpack(shock.Step)
                )),
            ],
            Coefficients = [.. mean.Coefficients.Select(Unpack)],
            Events =
            [
                .. mean.Events.Select(one => new FittedEvent(
                    new Extent(one.Start, one.End),
                    one.Size,
                    one.Probability
                )),
            ],
            SmallestStep = mean.SmallestStep,
            IsNoiseless = mean.IsNoiseless,
        };

    private static Stored.Cycle Pack(FittedCycle cycle) =>
        new()
        {
            Spectrum = cycle.Spectrum,
            Frequency = cycle.Frequency,
            Probability = cycle.Probability,
            Fixing = (int)cycle.Fixing,
            Offset = cycle.Offset,
            Deviation = cycle.Deviation,
            DriftProbability = cycle.DriftProbability,
            Path = Bytes(
                cycle.Path is { } path
                    ?
                    [
                        .. path.Phase,
                        .. path.LogGain,
                        .. path.PhaseDeviation,
                        .. path.LogGainDeviation,
                        .. path.FrequencyDeviation,
                    ]
                    : []
            ),
            Harmonics = Bytes([
                .. cycle.Harmonics.SelectMany(one =>
                    new[] { one.Multiple, one.Cosine, one.Sine, one.Along, one.Across, one.Probability }
                ),
            ]),
        };

    private static FittedCycle Unpack(Stored.Cycle cycle) =>
        new(
            cycle.Frequency,
            [
                .. Numbers(cycle.Harmonics)
                    .Chunk(6)
                    .Select(one => new FittedHarmonic((int)one[0], one[1], one[2], one[3], one[4], one[5])),
            ],
            cycle.Probability
        )
        {
            Spectrum = cycle.Spectrum,
            Fixing = (Fixing)cycle.Fixing,
            Path = cycle.Path.IsEmpty ? null : PathOf(Numbers(cycle.Path)),
            Offset = cycle.Offset,
            Deviation = cycle.Deviation,
            DriftProbability = cycle.DriftProbability,
        };

    private static CyclePath PathOf(double[] numbers)
    {
        var columns = numbers.Chunk(numbers.Length / 5).ToList();
        return new(columns[0], columns[1])
        {
            PhaseDeviation = columns[2],
            LogGainDeviation = columns[3],
            FrequencyDeviation = columns[4],
        };
    }

    private static Stored.Drift Pack(FittedDrift drift) =>
        new()
        {
            Spectrum = drift.Spectrum,
            Probability = drift.Probability,
            Draws = { drift.Draws.Select(Pack) },
            Mode = drift.Mode is null ? null : Pack(drift.Mode),
            Bands =
            {
                drift.Bands.Select(band => new Stored.DriftingBand
                {
                    Low = band.Low,
                    High = band.High,
                    Draws = { band.Draws.Select(Pack) },
                }),
            },
        };

    private static FittedDrift Unpack(Stored.Drift drift) =>
        new(drift.Spectrum, drift.Probability)
        {
            Draws = [.. drift.Draws.Select(Unpack)],
            Mode = drift.Mode is null ? null : Unpack(drift.Mode),
            Bands = [.. drift.Bands.Select(band => new BandDrift(band.Low, band.High, [.. band.Draws.Select(Unpack)]))],
        };

    private static Stored.DriftDraw Pack(DriftDraw draw) =>
        new() { Ar = draw.Orders.Ar, Curves = { draw.Curves.Select(Bytes) } };

    private static DriftDraw Unpack(Stored.DriftDraw draw) =>
        new(new Orders(draw.Ar, draw.Curves.Count - 1 - draw.Ar), [.. draw.Curves.Select(Numbers)]);

    private static Stored.Normal Pack(Estimate estimate) =>
        new() { Mean = estimate.Mean, Deviation = estimate.Deviation };

    private static Estimate Unpack(Stored.Normal normal) => new(normal.Mean, normal.Deviation);

    private static PossibleCut Unpack(Stored.Cut cut) =>
        new(cut.Probability, new CutPosition(cut.First, Numbers(cut.Positions)));

    private static ByteString Bytes(double[] numbers) => ByteString.CopyFrom(MemoryMarshal.AsBytes(numbers.AsSpan()));

    private static double[] Numbers(ByteString bytes) => MemoryMarshal.Cast<byte, double>(bytes.Span).ToArray();
}
