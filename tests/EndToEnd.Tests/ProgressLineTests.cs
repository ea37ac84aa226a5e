using SdeCluster.Cli.Terminal;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests;

public sealed class ProgressLineTests
{
    [Theory]
    [InlineData(3, 4, 11.2, "round 3, 4 chains to go, at least 12 s left")]
    [InlineData(3, 1, 0.2, "round 3, 1 chain to go, at least 1 s left")]
    [InlineData(3, 0, 0, "round 3, summarising")]
    [InlineData(null, 4, 600, "4 of 8 chains, about 10 min left")]
    [InlineData(null, 0, 0, "8 of 8 chains")]
    public void It_counts_down_only_while_there_is_something_to_count(
        int? round,
        int running,
        double secondsLeft,
        string line
    )
    {
        var status = new SweepStatus
        {
            Id = "work",
            Name = "work",
            State = SweepState.Running,
            Submitted = DateTimeOffset.UnixEpoch,
            Iterations = 1000,
            Chains = new ChainCounts(Total: 8, Waiting: 0, Running: running, Done: 8 - running, Failed: 0),
            Progress = 0.5,
            Round = round,
            SecondsLeft = secondsLeft,
        };

        Assert.Equal(line, SweepFollower.Describe(status));
    }
}
