using System.Runtime.InteropServices;
using Google.Protobuf;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Protocol.Serialization;

/// <summary>Converts the sampler's values to and from their stored forms.</summary>
internal static class Packing
{
    public static Checkpoint Pack(this SamplerState state, int samplerVersion) =>
        new()
        {
            Iteration = state.Iteration,
            Random = { state.Random },
            Cuts = { state.Cuts },
            Parameters = { state.Parameters },
            Tuning = { state.Tuning },
            Moves = { state.Moves },
            SamplerVersion = samplerVersion,
        };

    public static SamplerState Unpack(this Checkpoint saved) =>
        new(
            saved.Iteration,
            [.. saved.Random],
            [.. saved.Cuts],
            [.. saved.Parameters],
            [.. saved.Tuning],
            [.. saved.Moves]
        );

    public static DrawsMade Pack(
        this DrawBatch batch,
        ChainKey chain,
        Schedule schedule,
        int replicates,
        int samplerVersion
    ) =>
        new()
        {
            Chain = chain,
            From = batch.From,
            To = batch.To,
            BurnIn = schedule.BurnIn,
            Stride = schedule.Stride,
            Partitions = { batch.Partitions },
            Draws = Pack(batch.Draws),
            Iterations = schedule.Iterations,
            Replicates = replicates,
            SamplerVersion = samplerVersion,
        };

    public static DrawBatch Unpack(this DrawsMade made) =>
        new(made.From, made.To, [.. made.Partitions], [.. Unpack(made.Draws)]);

    public static ModelDraws.Types.Replicate Pack(this ChainRecord record, int replicate, int samplerVersion)
    {
        var packed = new ModelDraws.Types.Replicate
        {
            Replicate_ = replicate,
            Received = record.Received,
            Draws = Pack(record.Draws),
            SamplerVersion = samplerVersion,
        };
        foreach (var (key, weight) in record.Tally.Entries)
        {
            packed.TallyKeys.Add(key);
            packed.TallyWeights.Add(weight);
        }

        return packed;
    }

    public static ChainRecord Unpack(this ModelDraws.Types.Replicate packed)
    {
        var tally = new PartitionTally();
        for (var i = 0; i < packed.TallyKeys.Count; i++)
        {
            tally.Add(packed.TallyKeys[i], packed.TallyWeights[i]);
        }

        return new(packed.Received, Unpack(packed.Draws), tally);
    }

    public static PackedDraws Pack(this IReadOnlyList<Draw> draws)
    {
        var packed = new PackedDraws { Width = draws.Count > 0 ? draws[0].Segment(0).Length : 0 };
        packed.Iterations.Capacity = draws.Count;
        packed.LogPosteriors.Capacity = draws.Count;
        packed.LogLikelihoods.Capacity = draws.Count;
        packed.CutCounts.Capacity = draws.Count;
        if (draws.Any(draw => draw.Widths is not null || draw.Segment(0).Length != packed.Width))
        {
            packed.Widths.AddRange(
                draws.SelectMany(draw => Enumerable.Range(0, draw.Segments).Select(j => draw.Segment(j).Length))
            );
        }

        var parameters = GC.AllocateUninitializedArray<byte>(sizeof(float) * draws.Sum(draw => draw.Parameters.Length));
        var rest = MemoryMarshal.Cast<byte, float>(parameters.AsSpan());
        foreach (var draw in draws)
        {
            packed.Iterations.Add(draw.Iteration);
            packed.LogPosteriors.Add(draw.LogPosterior);
            packed.LogLikelihoods.Add(draw.LogLikelihood);
            packed.CutCounts.Add(draw.Cuts.Length);
            foreach (var cut in draw.Cuts)
            {
                packed.Cuts.Add(cut);
            }

            draw.Parameters.CopyTo(rest);
            rest = rest[draw.Parameters.Length..];
        }

        packed.Parameters = UnsafeByteOperations.UnsafeWrap(parameters);
        return packed;
    }

    public static List<Draw> Unpack(this PackedDraws packed)
    {
        var draws = new List<Draw>(packed.Iterations.Count);
        var parameters = MemoryMarshal.Cast<byte, float>(packed.Parameters.Span);
        ReadOnlySpan<int> cuts = [.. packed.Cuts];
        int[] widths = [.. packed.Widths];
        var segmentsRead = 0;
        for (var i = 0; i < packed.Iterations.Count; i++)
        {
            var count = packed.CutCounts[i];
            var own = widths.Length > 0 ? widths[segmentsRead..(segmentsRead + count + 1)] : null;
            var width = own?.Sum() ?? (count + 1) * packed.Width;
            draws.Add(
                new Draw(
                    packed.Iterations[i],
                    packed.LogPosteriors[i],
                    packed.LogLikelihoods[i],
                    cuts[..count].ToArray(),
                    parameters[..width].ToArray()
                )
                {
                    Widths = own is null ? null : Draw.UnlessEqual(own),
                }
            );
            segmentsRead += count + 1;
            cuts = cuts[count..];
            parameters = parameters[width..];
        }

        return draws;
    }
}
