using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reports;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator;

/// <summary>Writes a finished sweep's files into a folder, for the command line and for the dashboard's download alike.</summary>
/// <param name="sweeps">Where the results are.</param>
/// <param name="status">The finished sweep.</param>
/// <param name="submission">Its series.</param>
/// <param name="command">The command that repeats it, if one is known.</param>
internal sealed class ResultFolder(ISweeps sweeps, SweepStatus status, Submission submission, string? command)
{
    /// <summary>Also writes the optimal model's draws.</summary>
    public bool WithDraws { get; init; }

    /// <summary>The series that were left out of the submission.</summary>
    public IReadOnlyList<SkippedSeries> Skipped { get; init; } = [];

    /// <summary>A row for each series. It is saved if the sweep has several.</summary>
    public SeriesSummary Summary { get; } = new();

    public async Task<StudyResult> ReadStudy(CancellationToken cancellation) =>
        new(
            status.Name,
            submission.Settings with
            {
                Iterations = status.Iterations,
            },
            status.Study!,
            await sweeps.Replicates(status.Id, cancellation)
        );

    public async Task<StudyResult> WriteStudy(string folder, CancellationToken cancellation)
    {
        var study = await ReadStudy(cancellation);
        Report.Of(study, submission.Series, command).Write(folder);
        StudyFiles.Write(folder, study);
        return study;
    }

    /// <summary>Writes each series that has a result, in a subfolder if there are several, and yields it.</summary>
    public async IAsyncEnumerable<(string Name, SweepResult Result)> WriteSeries(
        string folder,
        [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var subfolders = FolderNames.Of([.. submission.Series.Select(series => series.Name)]);
        foreach (var (s, series) in status.Series.Index())
        {
            if (series.Error is not null)
            {
                Summary.AddFailure(series.Name, series.Error);
                continue;
            }

            var json = await sweeps.Result(status.Id, s, cancellation);
            var result = Json.Read<SweepResult>(json.Span);
            var path = Path.Combine(folder, subfolders[s]);
            Report.Of(submission.Series[s], result, command).Write(path);
            await WriteDraws(path, s, result, cancellation);
            ResultFiles.Write(path, result, json);
            Summary.Add(series.Name, subfolders[s], result);
            yield return (series.Name, result);
        }

        if (Summary.Rows.Count > 1)
        {
            Skipped.ToList().ForEach(series => Summary.AddFailure(series.Name, series.Error));
            Summary.Write(folder);
        }
    }

    // Draws written before an extension would no longer match the result, so they are written again unasked.
    private async Task WriteDraws(string folder, int series, SweepResult result, CancellationToken cancellation)
    {
        var earlier = StanCsv.Files(folder).ToList();
        earlier.ForEach(File.Delete);
        if (!WithDraws && earlier.Count == 0)
        {
            return;
        }

        var chains = result.Models.First(model => model.IsOf(result.Optimal)).Chains;
        for (var chain = 0; chain < chains; chain++)
        {
            Directory.CreateDirectory(Path.Combine(folder, StanCsv.Folder));
            AtomicFile.WriteText(
                StanCsv.PathOf(folder, chain),
                await sweeps.Draws(status.Id, series, chain, cancellation)
            );
        }
    }
}
