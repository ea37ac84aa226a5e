using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.EndToEnd.Tests.Cluster;
using SdeCluster.Inference.Results;

namespace SdeCluster.EndToEnd.Tests;

/// <summary>One run with two segments, which the tests of its files share.</summary>
public sealed class FinishedRun : IDisposable
{
    public FinishedRun()
    {
        Child.RunSde("simulate", "--ar", "0.8", "--ar", "-0.6", "--length", "150", "--out", Folder["x.txt"]);
        Child.RunSde(
            "run",
            Folder["x.txt"],
            "--preset",
            "paper",
            "--bases",
            "4,8",
            "--band",
            "=cmd()=0..0.1",
            "--out",
            Folder.Path,
            "--draws"
        );
        Result = Json.Read<SweepResult>(File.ReadAllBytes(Folder["result.json"]));
    }

    public SweepResult Result { get; }

    internal TemporaryFolder Folder { get; } = new();

    public void Dispose() => Folder.Dispose();
}

public class OutputTests(FinishedRun run) : IClassFixture<FinishedRun>
{
    [SkippableFact]
    public void R_reads_the_draws_and_agrees_on_R_hat_and_the_effective_sizes()
    {
        var rscript = Needs.Program("Rscript");
        using (var packages = new Child([rscript, "-e", "library(posterior); library(jsonlite)"]))
        {
            Skip.If(packages.Wait() != 0, "Needs R's posterior and jsonlite.");
        }

        var printed = Child.Run(rscript, Repository.PathOf("examples/load_results.R"), run.Folder.Path);

        var ours = run.Result.Models.Single(model => model.IsOf(run.Result.Optimal));
        double[] theirs =
        [
            .. Regex
                .Match(printed, @"rhat (\S+) bulk (\S+) tail (\S+)")
                .Groups.Values.Skip(1)
                .Select(group => double.Parse(group.Value, CultureInfo.InvariantCulture)),
        ];
        Assert.Contains("with 2 segments", printed);
        Assert.Equal(ours.Rhat.Value, theirs[0], 2e-5);
        Assert.Equal(ours.EssBulk.Value, theirs[1], 0.2);
        Assert.Equal(ours.EssTail.Value, theirs[2], 0.2);
    }

    [SkippableFact]
    public void The_Python_example_reads_the_result() =>
        Assert.Contains(
            $"[{run.Result.Optimal.ChangePoints[0].Index}]",
            Child.Run(Needs.Program("python3"), Repository.PathOf("examples/load_results.py"), run.Folder.Path)
        );

    [Fact]
    public void The_draws_are_in_CmdStans_form_and_rebuild_the_spectrum()
    {
        var files = Directory.GetFiles(run.Folder["draws"]).Order().Select(File.ReadAllLines).ToList();
        var header = files[0].First(line => line[0] != '#').Split(',').ToList();
        var draws = files
            .SelectMany(lines => lines.Where(line => line[0] != '#').Skip(1))
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())
            .ToList();
        double At(double[] draw, string name) => draw[header.IndexOf(name)];

        var values = File.ReadLines(run.Folder["x.txt"])
            .Select(line => double.Parse(line, CultureInfo.InvariantCulture))
            .ToList();
        var atZero = draws
            .Where(draw => At(draw, "segments") == 2)
            .Average(draw =>
                At(draw, "alpha.2")
                + Enumerable
                    .Range(1, run.Result.Optimal.Bases.Value)
                    .Sum(k => At(draw, $"beta.2.{k}") * Math.Sqrt(2) / (Math.PI * k))
            );
        Assert.Equal(
            run.Result.Optimal.Segments[1].LogPsdMean[0],
            atZero + Math.Log(values.Average(x => x * x) - Math.Pow(values.Average(), 2)),
            1e-4
        );
        Assert.Equal(("lp__", "beta.2.1", 3000), (header[0], header[header.IndexOf("beta.1.1") + 1], draws.Count));
        Assert.Superset(
            new HashSet<string>
            {
                "# method = sample",
                "# id = 4",
                "#     num_samples = 1500",
                "#     num_warmup = 1500",
                "#     thin = 2",
                "#     save_warmup = 0",
                "#     metric = unit_e",
            },
            files[3].ToHashSet()
        );
    }

    [Fact]
    public void A_bands_name_cannot_become_a_formula() =>
        Assert.StartsWith("optimal,1,'=cmd(),", File.ReadAllLines(run.Folder["bands.csv"])[1]);

    [Fact]
    public void Help_has_examples_and_a_slip_gets_a_suggestion()
    {
        using Child option = Child.Sde("run", "x.csv", "--iteratoins", "5"),
            command = Child.Sde("resmue");

        Assert.Contains("Examples:\n  sde run ", Child.RunSde("run", "--help"));
        Assert.Equal((2, 2), (option.Wait(), command.Wait()));
        Assert.Contains("Did you mean --iterations?", option.Errors);
        Assert.Contains("Did you mean 'resume'?", command.Errors);
    }
}
