using System.IO.Compression;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>Runs of format 2 whose series were cleaned, filled or cut before any chain ran. That format stored none of this.</summary>
public sealed class PreparedRunTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public PreparedRunTests() =>
        ZipFile.ExtractToDirectory(Repository.PathOf("tests/EndToEnd.Tests/Fixtures/prepared-2.zip"), _folder.Path);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("robust", 240)]
    [InlineData("gaps", 158)]
    [InlineData("long", 40_201)]
    public void A_finished_run_opens_whole_and_an_interrupted_one_ends_like_it(string series, int cut)
    {
        var stored = _folder[$"{series}-finished/result.json"];
        var released = File.Exists(stored) ? File.ReadAllBytes(stored) : null;

        Child.RunSde("resume", _folder[$"{series}-finished"], "--draws");
        Child.RunSde("resume", _folder[$"{series}-interrupted"]);

        // The long one's result is kept in its database alone.
        Assert.True(released is null || released.SequenceEqual(File.ReadAllBytes(stored)));
        Assert.Equal(2, Directory.GetFiles(_folder[$"{series}-finished/draws"]).Length);
        Assert.True(File.Exists(_folder[$"{series}-finished/report.html"]));
        var finished = Read($"{series}-finished");
        Assert.Equal(cut, Assert.Single(finished.Shown.ChangePoints).Index);
        AssertAlike(finished, Read($"{series}-interrupted"));
    }

    /// <summary>The checkpoints are given a cut that no search finds, as if the search had changed since.</summary>
    [Theory]
    [InlineData("robust-interrupted")]
    [InlineData("robust-finished")]
    public void Chains_that_do_not_fit_what_preparing_now_finds_start_again_and_the_user_is_told(string run)
    {
        var released = Read("robust-finished");
        var checkpoints = new StoredCheckpoints(_folder[$"{run}/sde.db"]);
        foreach (var (id, checkpoint) in checkpoints.Read())
        {
            checkpoint.Cuts[0] = 500;
            checkpoints.Write(id, checkpoint);
        }

        using var resume = Child.Sde("resume", _folder[run], "--iterations", "300").Succeeds();

        Assert.Contains("start again: this version finds other changes", resume.Errors);
        AssertAlike(released, Read(run));
    }

    private static void AssertAlike(SweepResult released, SweepResult now)
    {
        Assert.Empty(now.Missing);
        Assert.False(now.Provisional);
        var cut = released.Shown.ChangePoints[0];
        Assert.InRange(Assert.Single(now.Shown.ChangePoints).Index, cut.Lower, cut.Upper);
        Assert.Equal(released.Outliers.Select(outlier => outlier.Index), now.Outliers.Select(outlier => outlier.Index));
        foreach (var (before, after) in released.Shown.Segments.Zip(now.Shown.Segments))
        {
            Assert.Equal(before.LogPsdMean.Average(), after.LogPsdMean.Average(), before.LogPsdSd.Average());
        }
    }

    private SweepResult Read(string run) => Json.Read<SweepResult>(File.ReadAllBytes(_folder[$"{run}/result.json"]));
}
