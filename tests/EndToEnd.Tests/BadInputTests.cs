namespace SdeCluster.EndToEnd.Tests;

public sealed class BadInputTests : IDisposable
{
    private static readonly string s_series = Repository.Reference("ar2-500.txt");
    private static readonly string[] s_quick = ["--preset", "paper", "--bases", "5", "--iterations", "100"];

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(null, 0, "file")]
    [InlineData("words\n", 50, "number")]
    [InlineData("3.5\n", 100, "constant")]
    [InlineData("1\n5\n2\n", 3, "too short")]
    [InlineData("1\n5\n2\n1e999\n", 20, "infinite")]
    public void A_bad_file_gets_one_message(string? lines, int repeats, string cause) =>
        AssertRefused(
            cause,
            lines is null
                ? _folder["absent.csv"]
                : _folder.Write("bad.csv", string.Concat(Enumerable.Repeat(lines, repeats)))
        );

    [Theory]
    [InlineData("--transform log", "positive values")]
    [InlineData("--transform square", "Choose from")]
    [InlineData("--bases 70..10", "--bases")]
    [InlineData("--changes sturdy", "Choose from")]
    [InlineData("--changes robust --kernels se", "fits one segment")]
    [InlineData("--chains 0", "--chains")]
    [InlineData("--iterations many", "whole number")]
    [InlineData("--iterations 100 --burn-in 100", "--burn-in")]
    [InlineData("--taper 0.7", "--taper")]
    [InlineData("--min-segment 600", "too short")]
    [InlineData("--threads 0", "--threads")]
    [InlineData("--rate -1", "--rate")]
    [InlineData("--frobnicate", "Unknown option")]
    public void An_impossible_option_gets_one_message(string options, string cause) =>
        AssertRefused(cause, [s_series, .. options.Split(' ')]);

    [Fact]
    public void Earlier_results_are_replaced_only_when_asked_and_other_files_never()
    {
        string[] run = ["run", s_series, "--out", _folder.Path, .. s_quick];
        var notes = _folder.Write("notes.txt", "mine");
        Child.RunSde(run);
        var first = File.ReadAllText(_folder["result.json"]);

        using var refused = Child.Sde([.. run, "--seed", "2"]);
        Assert.Equal(2, refused.Wait());
        Assert.Equal(first, File.ReadAllText(_folder["result.json"]));

        Child.RunSde([.. run, "--seed", "2", "--overwrite"]);
        Assert.NotEqual(first, File.ReadAllText(_folder["result.json"]));
        Assert.Equal("mine", File.ReadAllText(notes));
    }

    [Fact]
    public void Without_out_each_run_gets_a_new_folder_and_several_files_get_subfolders()
    {
        Directory.CreateDirectory(_folder["ar2-500-sde"]);

        using var run = new Child(
            [.. Child.Tool, "run", s_series, Repository.Reference("short-61.txt"), .. s_quick],
            _folder.Path
        ).Succeeds();

        Assert.Empty(Directory.GetFiles(_folder["ar2-500-sde"]));
        Assert.Contains("\"length\":500", File.ReadAllText(_folder["ar2-500-sde-2/ar2-500/result.json"]));
        Assert.Contains("\"length\":61", File.ReadAllText(_folder["ar2-500-sde-2/short-61/result.json"]));
    }

    private void AssertRefused(string cause, params string[] arguments)
    {
        using var run = Child.Sde(["run", .. arguments, "--out", _folder["out"]]);

        Assert.Equal(2, run.Wait());
        Assert.Contains(cause, Assert.Single(run.Errors.TrimEnd().Split('\n')));
        Assert.Empty(run.Output);
        Assert.False(Directory.Exists(_folder["out"]));
    }
}
