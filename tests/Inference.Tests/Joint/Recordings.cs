using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Tests.Changes;

namespace SdeCluster.Inference.Tests.Joint;

/// <summary>Channels of AR(1) noise with coefficient 0.3, of which the first few change to another at two fifths of their length.</summary>
internal sealed record Recordings(int Channels = 16, int Changing = 0, int Length = 1000, double After = 0.7)
{
    /// <summary>How many times each channel has one AR(1) source of coefficient 0.8 added.</summary>
    public double Source { get; init; }

    public bool HasHeavyTails { get; init; }

    /// <summary>A tenth of each channel is missing at random, and another tenth in one block.</summary>
    public bool HasGaps { get; init; }

    /// <summary>Each channel also has 1/f noise, whose slowest part forgets over 512 samples.</summary>
    public bool HasLongMemory { get; init; }

    public int Cut => Length * 2 / 5;

    public static SharedChanges Shared(IEnumerable<TimeSeries> channels, SweepSettings settings = null) =>
        Settle(channels, settings).Shared();

    public static Recording Settle(IEnumerable<TimeSeries> channels, SweepSettings settings = null) =>
        Recording.Of([.. channels.Select(channel => Preparing.Channel.Of(channel, settings ?? new()))]);

    public List<TimeSeries> Simulate(int seed)
    {
        var random = new RandomStream(seed);
        double Noise() => HasHeavyTails ? NoisySeries.Student(random) : random.Normal();
        var source = NoisySeries.Ar([0.8], Length, Noise);
        double[] Channel(int c)
        {
            var own = new double[Length];
            for (var t = 0; t < Length; t++)
            {
                own[t] = (t == 0 ? 0 : (c < Changing && t >= Cut ? After : 0.3) * own[t - 1]) + Noise();
            }

            foreach (var memory in HasLongMemory ? [2, 8, 32, 128, 512] : Array.Empty<double>())
            {
                var kept = Math.Exp(-1 / memory);
                var wander = random.Normal();
                for (var t = 0; t < Length; t++)
                {
                    wander = (kept * wander) + (Math.Sqrt(1 - (kept * kept)) * random.Normal());
                    own[t] += wander;
                }
            }

            var block = random.Below(Length);
            bool IsMissing(int t) => HasGaps && (random.Uniform() < 0.1 || (t >= block && t < block + (Length / 10)));
            return [.. own.Select((x, t) => IsMissing(t) ? double.NaN : x + (Source * source[t]))];
        }

        return [.. Enumerable.Range(0, Channels).Select(c => new TimeSeries(Channel(c)) { Name = $"lead {c + 1}" })];
    }

    /// <summary>One cut within a twentieth of the length of the true one, in just the channels that change.</summary>
    public bool IsFoundIn(SharedChanges shared) =>
        shared.ChangePoints is [var cut]
        && Math.Abs(cut.Index - Cut) <= Length / 20
        && cut.Series.Select((channel, c) => channel.Probability > 0.5 == c < Changing).All(agrees => agrees);
}
