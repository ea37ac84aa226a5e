using System.Text.Json;
using Google.Protobuf;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Serialization;

namespace SdeCluster.Actors.Tests;

public class StoredDriftTests
{
    [Fact]
    public void A_drifting_noise_and_a_moving_cycle_are_stored_with_every_digit()
    {
        var random = new RandomStream(1);
        double[] values =
        [
            .. Enumerable
                .Range(0, 500)
                .Select(t =>
                    (random.Normal() * Math.Pow(4, t / 500.0)) + (12 * double.SinPi(t * (0.2 + (t / 20_000.0))))
                ),
        ];
        var found = Problem.Prepare(new TimeSeries(values), new SweepSettings()).Preparation;

        var read = StoredPreparation.Parser.ParseFrom(found.Pack().ToByteArray()).Unpack();

        Assert.True(Assert.Single(found.Drifts).IsLikely);
        Assert.Equal(JsonSerializer.Serialize(found.Drifts), JsonSerializer.Serialize(read.Drifts));
        Assert.NotNull(Assert.Single(found.Cycles).Path);
        Assert.Equal(JsonSerializer.Serialize(found.Cycles[0].Path), JsonSerializer.Serialize(read.Cycles[0].Path));
    }
}
