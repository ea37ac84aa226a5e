using System.Globalization;
using SdeCluster.EndToEnd.Tests.Upgrades;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests;

public sealed class ResumeTests : IDisposable
{
    private const int Iterations = 30_000;

    // The bare library's answer, which no actor, thread or crash may change.
    private static readonly Lazy<byte[]> s_unbroken = new(() =>
        Json.WriteBytes(
            InMemory.Run(
                new(Repository.ReferenceSeries("regimes-190")),
                new()
                {
                    Preset = Preset.Paper,
                    Bases = [8, 16, 24],
                    Chains = 2,
                    Iterations = Iterations,
                    BurnIn = 500,
                }
            )
        )
    );

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Two_runs_at_once_with_one_thread_and_with_two_write_the_same_result()
    {
        using Child one = Start("one", "--threads", "1"),
            two = Start("two", "--threads", "2");

        one.Succeeds();
        two.Succeeds();

        AssertUnbroken("one");
        AssertUnbroken("two");
    }

    [Fact]
    public void A_killed_run_of_ARMA_with_lines_resumes_to_the_bytes_of_the_library_and_writes_its_draws()
    {
        var process = "simulate --ar 0.9,-0.8 --ar -0.7 --length 120 --line 0.31:4";
        var text = Child.RunSde(process.Split(' '));
        double[] values =
        [
            .. text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture)),
        ];
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Kernels = [Kernel.Spline, Kernel.Arma],
            Lines = LineChoice.Auto,
            Bases = [8],
            Chains = 2,
            Iterations = 3000,
            BurnIn = 100,
        };
        var options =
            "--preset paper --kernels spline,arma --lines auto --bases 8 --chains 2 --iterations 3000 --burn-in 100 --threads 1 --checkpoint-seconds 0.1";
        var checkpoints = new StoredCheckpoints(_folder["run/sde.db"]);
        using (
            var run = Child.Sde(["run", _folder.Write("x.txt", text), "--out", _folder["run"], .. options.Split(' ')])
        )
        {
            Child.Until(
                () =>
                    Stored("chain-%") > 0 && checkpoints.Read().Values.Any(saved => saved.Iteration > settings.BurnIn),
                () => run.Errors
            );
            run.Kill();
        }

        Assert.False(File.Exists(_folder["run/result.json"]));
        Child.RunSde("resume", _folder["run"], "--draws");

        var expected = InMemory.Run(new TimeSeries(values), settings);
        Assert.Equal(Json.WriteBytes(expected), File.ReadAllBytes(_folder["run/result.json"]));
        Assert.Equal(Kernel.Arma, expected.Optimal.Kernel);
        var chains = Directory.GetFiles(_folder["run/draws"]);
        Assert.Equal(2, chains.Length);
        Assert.All(chains, chain =>
        {
            var rows = File.ReadLines(chain)
                .Where(line => !line.StartsWith('#'))
                .Select(line => line.Split(','))
                .ToList();
            var frequencies = rows.Skip(1)
                .Select(row => row.Where((_, column) => rows[0][column].Contains("frequency")));
            Assert.InRange(rows.Count, 100, 3000);
            Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
            Assert.All(frequencies, draw =>
                Assert.Contains(draw, cell => Math.Abs(double.Parse(cell, CultureInfo.InvariantCulture) - 0.31) < 0.005)
            );
        });
    }

    [Fact]
    public void Kills_at_every_stage_leave_the_result_unchanged()
    {
        Func<bool>[] moments =
        [
            () => File.Exists(_folder["run/input.json"]),
            () => File.Exists(_folder["run/sde.db"]),
            () => Stored("input-%") > 0,
            () => Stored("chain-%") > 0,
            () => Stored("chain-%") > 4,
            () => Stored("model-%") > 1,
            () => Stored("result-%") > 0,
        ];
        foreach (var (i, moment) in moments.Index())
        {
            using var run = i == 0 ? Start("run") : Child.Sde("resume", _folder["run"], "--checkpoint-seconds", "0.1");
            Child.Until(moment, () => run.Errors);
            run.Kill();
        }

        Child.RunSde("resume", _folder["run"]);

        AssertUnbroken("run");
    }

    [SkippableFact]
    public void Ctrl_C_saves_the_chains_and_a_copy_of_the_folder_resumes()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs POSIX signals.");

        // A shell's background job ignores Ctrl-C, and so would every process that it starts.
        string[] listening = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];
        using (var run = new Child([.. listening, .. Child.Tool, .. Arguments("run", "--threads", "1")]))
        {
            Child.Until(() => Stored("chain-%") > 0, () => run.Errors);
            run.Signal("INT");
            Assert.Equal(130, run.Wait());
            Assert.Contains("sde resume", run.Errors);
        }

        Directory.Move(_folder["run"], _folder["moved"]);
        Child.RunSde("resume", _folder["moved"]);

        AssertUnbroken("moved");
        Assert.DoesNotContain("/system/sharding/chainsCoordinator", File.ReadAllText(_folder["moved/sde.db"]));
    }

    [Fact]
    public void An_extended_run_equals_one_that_was_as_long_from_the_start()
    {
        using var run = Start("run", "--iterations", "1234").Succeeds();
        using var shortened = Child.Sde("resume", _folder["run"], "--iterations", "1000");
        Assert.Equal(2, shortened.Wait());

        Child.RunSde("resume", _folder["run"], "--iterations", $"{Iterations}");

        AssertUnbroken("run");
    }

    [Fact]
    public void A_second_process_on_the_same_folder_is_refused()
    {
        using var run = Start("run", "--iterations", "100000000").Says("Sampling");
        using Child resume = Child.Sde("resume", _folder["run"]),
            again = Start("run", "--overwrite");

        Assert.Equal((2, 2), (resume.Wait(), again.Wait()));
        Assert.Contains("Another sde process", resume.Errors);
        Assert.False(run.HasExited);
    }

    private Child Start(string folder, params string[] options) => Child.Sde(Arguments(folder, options));

    private string[] Arguments(string folder, params string[] options) =>
        [
            "run",
            Repository.Reference("regimes-190.txt"),
            "--out",
            _folder[folder],
            "--preset",
            "paper",
            "--bases",
            "8..24:8",
            "--chains",
            "2",
            "--burn-in",
            "500",
            "--checkpoint-seconds",
            "0.1",
            .. options.Contains("--iterations") ? [] : new[] { "--iterations", $"{Iterations}" },
            .. options,
        ];

    private void AssertUnbroken(string folder) =>
        Assert.Equal(s_unbroken.Value, File.ReadAllBytes(_folder[$"{folder}/result.json"]));

    private long Stored(string pattern) =>
        StoredRows.Number(
            _folder["run/sde.db"],
            $"SELECT count(*) FROM snapshot WHERE persistence_id LIKE '{pattern}'"
        );
}
