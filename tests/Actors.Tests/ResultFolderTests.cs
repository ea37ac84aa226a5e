using SdeCluster.Inference;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Actors.Tests;

public sealed class ResultFolderTests : IDisposable
{
    private static readonly SweepSettings s_settings = ActorTest.Settings with { Chains = 2 };

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Earlier_draws_stay_whole_until_all_the_new_ones_have_come()
    {
        var result = Sweep.Run(ActorTest.Series, s_settings);
        IEnumerable<string> Written() => Directory.GetFiles(_folder["out/draws"]).Order().Select(File.ReadAllText);
        await Write(new Results(result, chain => $"old {chain}"));

        await Assert.ThrowsAsync<IOException>(() =>
            Write(new Results(result, chain => chain == 0 ? "new 0" : throw new IOException()))
        );
        Assert.Equal(["old 0", "old 1"], Written());

        await Write(new Results(result, chain => $"new {chain}"));
        Assert.Equal(["new 0", "new 1"], Written());
    }

    private async Task Write(Results results)
    {
        var status = new SweepStatus
        {
            Id = "s",
            Name = "s",
            State = default,
            Submitted = default,
            Iterations = 0,
            Chains = new(0, 0, 0, 0, 0),
            Progress = 1,
            Series = [new("x", Published: true, Error: null)],
        };
        var submission = new Submission
        {
            Id = "s",
            Settings = s_settings,
            Series = [ActorTest.Series],
        };
        var folder = new ResultFolder(results, status, submission, null) { WithDraws = true };
        await foreach (var written in folder.WriteSeries(_folder["out"], default))
        {
            Assert.Equal("x", written.Name);
        }
    }

    private sealed class Results(SweepResult result, Func<int, string> draws) : ISweepResults
    {
        public Task<ReadOnlyMemory<byte>> Result(string sweep, int series, CancellationToken cancellation) =>
            Task.FromResult<ReadOnlyMemory<byte>>(Json.WriteBytes(result));

        public Task<Preparation> Preparation(string sweep, int series, CancellationToken cancellation) =>
            Task.FromResult(ActorTest.Models.Problem.Preparation);

        public Task<string> Draws(string sweep, int series, int chain, CancellationToken cancellation) =>
            Task.FromResult(draws(chain));

        public Task<SharedChanges> Shared(string sweep, CancellationToken cancellation) =>
            throw new NotSupportedException();

        public Task<IReadOnlyList<ReplicateResult>> Replicates(string sweep, CancellationToken cancellation) =>
            throw new NotSupportedException();
    }
}
