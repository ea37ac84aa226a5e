using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde benchmark</c>: scores the changes found in a folder of series against those that are known.</summary>
internal sealed class BenchmarkCommand
{
    private readonly Argument<string> _folder = new("FOLDER") { Description = "A folder with a file for each series." };
    private readonly Option<string?> _truth = Options.Text(
        "--truth",
        $"A table with the columns name and changes: the last sample before each. Default: {ChangeList.UsualName} in the folder.",
        "FILE"
    );
    private readonly Option<string?> _rows = Options.Text(
        "--rows",
        "Which of its rows to score. Default: all.",
        "all|odd|even"
    );
    private readonly Option<bool> _sampleAll = Options.Flag(
        "--sample-all",
        "Run the chains even where the changes are robust, and so need none, to see whether they converge."
    );
    private readonly Option<bool> _json = Options.Flag("--json", "Print a line of JSON for each series, and no means.");
    private readonly SweepOptions _sweep = new();

    private enum Rows
    {
        All,
        Odd,
        Even,
    }

    public static Command Create()
    {
        var benchmark = new BenchmarkCommand();
        var command = new Command(
            "benchmark",
            "Score the change points of a folder of series against known ones, by covering and F1."
        )
        {
            benchmark._folder,
        }.With([benchmark._truth, benchmark._rows, benchmark._sampleAll, benchmark._json, .. benchmark._sweep.Models]);
        command.SetAction((given, interrupted) => Task.Run(() => benchmark.Run(given, interrupted), interrupted));
        return command;
    }

    private static TimeSeries Read(LabelledSeries labelled, SweepSettings settings)
    {
        try
        {
            var readings = SeriesReader.ReadEach(labelled.Path, [], new ReadOptions(), refusal =>
                throw new InvalidInputException(refusal.Error)
            );
            var length = SeriesRules.Check(readings[0].Series, settings).Transformed.Values.Count;
            SettingsRules.Require(
                labelled.Changes.All(change => change < length),
                $"It has {length} samples, so no change can follow sample {labelled.Changes.LastOrDefault()}. Correct its row in the table."
            );
            return readings[0].Series;
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{labelled.Name}: {Inference.Messages.Message.Of(error)}", error);
        }
    }

    private static IEnumerable<string> Describe(Scored scored)
    {
        var converged = scored.Converged switch
        {
            null => "",
            true => ", converged",
            false => ", not converged",
        };
        yield return $"{scored.Name}: covering {scored.Covering:F3}, F1 {scored.F1:F3}; {scored.Found.Length} found and {scored.Known.Length} known ({Names.Of(scored.Method)}{converged})";
    }

    private static string Means(List<Scored> all)
    {
        var sampled = all.Count(scored => scored.Converged is not null);
        var convergence =
            sampled == 0
                ? ""
                : $" Of the {sampled} that were sampled, {all.Count(scored => scored.Converged == true)} converged.";
        return $"Mean of {all.Count} series: covering {all.Average(scored => scored.Covering):F3}, F1 {all.Average(scored => scored.F1):F3}.{convergence}";
    }

    private int Run(ParseResult given, CancellationToken interrupted)
    {
        var settings = _sweep.Read(given, new SweepSettings());
        var rows = Names.ParseIfGiven<Rows>(_rows.Name, given.GetValue(_rows)) ?? Rows.All;
        var folder = given.GetRequiredValue(_folder);
        var chosen = ChangeList
            .Read(given.GetValue(_truth) ?? Path.Combine(folder, ChangeList.UsualName), folder)
            .Where((_, i) => rows == Rows.All || (i % 2 == 0) == (rows == Rows.Odd))
            .ToList();
        SettingsRules.Require(chosen.Count > 0, "The table has no even row. Leave out --rows.");

        // A bad file is found before hours are spent on the others.
        chosen.ForEach(labelled => Read(labelled, settings));

        var parallelism = new ParallelOptions
        {
            MaxDegreeOfParallelism = Environment.ProcessorCount,
            CancellationToken = interrupted,
        };
        var all = new List<Scored>();
        foreach (var labelled in chosen)
        {
            interrupted.ThrowIfCancellationRequested();
            var problem = Problem.Prepare(Read(labelled, settings), settings);
            var found = FoundChanges.In(problem, given.GetValue(_sampleAll), parallelism);
            var score = SegmentationScore.Of(labelled.Changes, found.Cuts, problem.Facts.Length);
            all.Add(
                new Scored(
                    labelled.Name,
                    score.Covering,
                    score.F1,
                    found.Method,
                    found.Converged,
                    labelled.Changes,
                    found.Cuts
                )
            );
            Messages.Show(all[^1], given.GetValue(_json), Describe);
        }

        Messages.Results(given.GetValue(_json) ? [] : [Means(all)]);
        return ExitCode.Success;
    }

    private sealed record Scored(
        string Name,
        double Covering,
        double F1,
        ChangeMethod Method,
        bool? Converged,
        int[] Known,
        int[] Found
    );
}
