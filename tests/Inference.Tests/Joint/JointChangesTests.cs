using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Tests.Joint;

public class JointChangesTests
{
    private static readonly Recordings s_twoOfSix = new(Channels: 6, Changing: 2, Length: 600, After: 0.85);

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    [Trait("Category", "Slow")]
    public void The_cut_and_its_channels_are_found(bool hasHeavyTails, bool hasGaps)
    {
        var design = s_twoOfSix with { HasHeavyTails = hasHeavyTails, HasGaps = hasGaps, Length = 1000 };

        var joint = Recordings.Settle(design.Simulate(1));

        Assert.True(design.IsFoundIn(joint.Shared()), Results.Json.Write(joint.Shared()));
        Assert.Equal(hasHeavyTails, joint.Shared().Channels.Any(channel => channel.Changes == ChangeMethod.Robust));
        Assert.Equal(
            [1, 1, 0, 0, 0, 0],
            Enumerable.Range(0, 6).Select(c => joint.ProblemOf(c).Plan.Settled.Cuts.Length)
        );
        Assert.Equal([joint.Shared().ChangePoints[0].Index], joint.ProblemOf(0).Plan.Settled.Cuts);
    }

    [Theory]
    [InlineData(0, 5.5, 6)]
    [InlineData(3, 1, 1.5)]
    [Trait("Category", "Slow")]
    public void Stationary_channels_are_not_split_and_a_common_source_counts_once(
        double source,
        double least,
        double most
    )
    {
        var shared = Recordings.Shared((s_twoOfSix with { Changing = 0, Source = source }).Simulate(1));

        Assert.Empty(shared.ChangePoints);
        Assert.InRange(shared.Channels.Sum(channel => channel.Weight), least, most);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [Trait("Category", "Slow")]
    public void A_copied_channel_leaves_a_doubtful_change_as_doubtful(int delay)
    {
        var alone = Enumerable
            .Range(1, 20)
            .Select(seed => new Recordings(1, 1, 600, After: 0.6).Simulate(seed)[0])
            .Select(series => (Series: series, Recordings.Shared([series]).AnyChangeProbability))
            .First(entry => entry.AnyChangeProbability is > 0.4 and < 0.8);
        var values = alone.Series.Values;
        var copy = new TimeSeries([.. values.TakeLast(delay).Concat(values.SkipLast(delay)).Select(x => -2 * x)]);

        var shared = Recordings.Shared([alone.Series, copy]);

        // A delayed copy puts the change a little elsewhere, which can only weaken it.
        Assert.InRange(shared.AnyChangeProbability - alone.AnyChangeProbability, delay == 0 ? -0.05 : -0.2, 0.05);
        Assert.All(shared.Channels, channel => Assert.Equal(0.5, channel.Weight, 0.02));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_wander_of_long_memory_is_no_change_and_a_step_in_the_level_is()
    {
        var design = new Recordings(Length: 4000) { HasLongMemory = true };
        var stepped = new Recordings(Channels: 2)
            .Simulate(1)
            .Select(one => one with { Values = [.. one.Values.Select((x, t) => t < 400 ? x : x + 1.5)] });

        Assert.All([1, 5], seed => Assert.Empty(Recordings.Shared(design.Simulate(seed)).ChangePoints));
        Assert.InRange(Assert.Single(Recordings.Shared(stepped).ChangePoints).Index, 390, 410);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Each_cut_has_its_own_channels()
    {
        var shared = Recordings.Shared([Louder(1, 200, 800), Louder(2, 500, 800), Louder(3, 0, 0)]);

        Assert.Equal([20, 50, 80], shared.ChangePoints.Select(cut => (int)Math.Round(cut.Index / 10.0)));
        Assert.Equal(
            ["x--", "-x-", "xx-"],
            shared.ChangePoints.Select(cut =>
                string.Concat(cut.Series.Select(one => one.Probability > 0.5 ? 'x' : '-'))
            )
        );
        Assert.Empty(shared.Warnings);
    }

    [Fact]
    public void Channels_that_change_a_little_apart_give_a_warning()
    {
        var shared = Recordings.Shared([Louder(1, 500, 1000), Louder(2, 525, 1000)]);

        Assert.Contains("do not all change together", Assert.Single(shared.Warnings));
    }

    [Theory]
    [InlineData(24)]
    [InlineData(50)]
    public void Channels_too_short_to_cut_get_an_answer(int length)
    {
        var channels = new Recordings(2, 0, length).Simulate(1);

        var shared = Recordings.Shared(
            channels,
            new SweepSettings { MinSegment = length - 2, Mean = MeanChoice.Constant }
        );

        Assert.Empty(shared.ChangePoints);
        Assert.Equal(0, shared.AnyChangeProbability);
    }

    [Theory]
    [InlineData(1, 100, 1, 10, "from 2 to 256 channels")]
    [InlineData(2, 90, 1, 10, "of one length")]
    [InlineData(2, 100, 2, 10, "of one rate")]
    [InlineData(2, 100, 1, 1, "SweepSettings.MaxSegments above 1")]
    public void What_cannot_be_joint_is_refused(int count, int length, double rate, int maxSegments, string cause)
    {
        TimeSeries[] series = [new(new double[100]), new(new double[length], rate)];

        var refusal = Assert.Throws<InvalidInputException>(() =>
            Recording.Check(series[..count], new SweepSettings { MaxSegments = maxSegments })
        );

        Assert.Contains(cause, refusal.Message);
    }

    private static TimeSeries Louder(int seed, int from, int to) =>
        new([.. new RandomStream(seed).Normals(1000).Select((x, t) => t >= from && t < to ? 6 * x : x)]);
}
