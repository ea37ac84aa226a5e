using SdeCluster.Formats.Studies;

namespace SdeCluster.Benchmarks;

/// <summary>What a run with no model options costs, from the start of the process to its report, and whether it converged.</summary>
internal sealed class DefaultRuns(Tool tool)
{
    /// <summary>The examples, a reference series and 40,000 simulated samples, and then each of the files.</summary>
    public void Run(IEnumerable<string> files)
    {
        Measure(Repository.PathOf("examples/sunspots.csv"), "--transform sqrt");
        Measure(Repository.PathOf("examples/airline.csv"), "--transform root4,diff");
        Measure(Repository.Reference("piecewise-3000.txt"));
        MeasureSimulated(40_000);
        foreach (var file in files)
        {
            Measure(file);
        }
    }

    public void RunLong()
    {
        MeasureSimulated(1_000_000);
        MeasureSimulated(5_000_000);
    }

    /// <summary>The paper's three autoregressions, each stretched to a third of the length.</summary>
    public static double[] ThreeSegments(int length)
    {
        var process = StudyFile.BuiltInProcess("three-segments");
        var stretched = process with
        {
            Pieces = [.. process.Pieces.Select(piece => piece with { Length = length / 3 })],
        };
        return stretched.Simulate(new(1));
    }

    private void MeasureSimulated(int length)
    {
        using var folder = new TemporaryFolder();
        Measure(folder.Write($"three-segments-{length}.txt", string.Join('\n', ThreeSegments(length))));
    }

    private void Measure(string series, string options = "")
    {
        var cost = tool.Run(series, options);
        var convergence = cost.Result.ShownConvergence;
        var changes = cost.Result.Shown.ChangePoints.Select(cut => $"{cut.Index} ({cut.Lower} to {cut.Upper})");
        var files = cost.FileMegabytes;

        Console.WriteLine(
            $"{Path.GetFileName(series)}: {cost.CpuSeconds:F1} s of CPU, {cost.Seconds:F1} s, {cost.Megabytes:F0} MB"
        );
        Console.WriteLine(
            $"  {(convergence.IsConverged ? "converged" : "NOT converged")}: R-hat {convergence.Rhat:F3}, "
                + $"{convergence.EssBulk:F0} effective draws, up to {cost.Result.Models.Max(model => model.Iterations)} iterations"
        );
        Console.WriteLine(
            $"  database {files["sde.db"]:F1} MB, result.json {files["result.json"]:F1} MB, report.html {files["report.html"]:F1} MB"
        );
        Console.WriteLine($"  changes: {string.Join(", ", changes.DefaultIfEmpty("none"))}");
    }
}
