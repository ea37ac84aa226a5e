using System.Runtime.CompilerServices;
using SdeCluster.Formats.Overviews;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reports;
using SdeCluster.Formats.Studies;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Storage.Runs;

/// <summary>A series whose files are complete.</summary>
/// <param name="Name">As the sweep's status gives it.</param>
/// <param name="Folder">Relative to the run's; empty if the sweep has no other series.</param>
/// <param name="Result">What they hold.</param>
internal sealed record WrittenSeries(string Name, string Folder, SweepResult Result);

/// <summary>Writes a sweep's files into a folder, for the command line and for the dashboard's download alike.</summary>
/// <param name="sweeps">Where the results are.</param>
/// <param name="status">The sweep. Series that have not finished are only listed.</param>
/// <param name="submission">Its series.</param>
/// <param name="command">The command that repeats it, if one is known.</param>
internal sealed class ResultFolder(ISweepResults sweeps, SweepStatus status, Submission submission, string? command)
{
    // Series are written side by side, while they have no more than this many samples between them.
    private const int SamplesAtOnce = 1_000_000;
    private const int MostAtOnce = 8;

    /// <summary>The folder may be unpacked on any system, so it uses no name that one of them refuses.</summary>
    public bool IsForAnySystem { get; init; }

    /// <summary>Those of a result's pages. Its result.json stays as it is.</summary>
    public ToolWords Words { get; init; } = ToolWords.Anywhere;

    /// <summary>Also writes the optimal model's draws.</summary>
    public bool WithDraws { get; init; }

    /// <summary>The series that were left out of the submission.</summary>
    public IReadOnlyList<SkippedSeries> Skipped { get; init; } = [];

    /// <summary>A row for each series. It is saved if the sweep has several.</summary>
    public SeriesSummary Summary { get; } = new();

    /// <summary>Null until the last series has been written, and if the sweep has only one.</summary>
    public SweepOverview? Overview { get; private set; }

    private IReadOnlyList<string> Subfolders =>
        field ??= FolderNames.Of([.. submission.Series.Select(series => series.Name)], IsForAnySystem);

    private bool HasSeveral => status.Series.Count > 1;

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

    public async Task<Page> ReportOf(StudyResult study, CancellationToken cancellation)
    {
        Dictionary<int, Preparation> ofExamples = [];
        for (var series = 0; series < status.Series.Count; series += study.Design.Replicates)
        {
            if (status.Series[series].HasResult)
            {
                ofExamples[series] = await sweeps.Preparation(status.Id, series, cancellation);
            }
        }

        return Report.Of(study, submission.Series, ofExamples, command);
    }

    public async Task<StudyResult> WriteStudy(string folder, CancellationToken cancellation)
    {
        var study = await ReadStudy(cancellation);
        (await ReportOf(study, cancellation)).Write(folder);
        StudyFiles.Write(folder, study);
        return study;
    }

    /// <summary>Writes each series that has a result and yields it, in order. With several, the files that show them together come last.</summary>
    public async IAsyncEnumerable<WrittenSeries> WriteSeries(
        string folder,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        if (HasSeveral)
        {
            PlottingLibrary.WriteFile(folder);
        }

        using var tables = new SweepTables(folder);
        List<SeriesDigest> digests = [];
        await foreach (var (digest, written) in WriteEach(folder, cancellation))
        {
            digests.Add(digest);
            if (written is null)
            {
                Summary.AddFailure(digest.Name, digest.Error ?? "It has not finished.");
                continue;
            }

            Summary.Add(written.Name, written.Folder, written.Result);
            if (HasSeveral)
            {
                tables.Add(written.Name, written.Result);
            }

            yield return written;
        }

        if (HasSeveral)
        {
            tables.Complete();
            await WriteOverview(folder, digests, cancellation);
        }
    }

    private async Task WriteOverview(string folder, List<SeriesDigest> digests, CancellationToken cancellation)
    {
        foreach (var series in Skipped)
        {
            Summary.AddFailure(series.Name, series.Error);
            digests.Add(new SeriesDigest(series.Name, Error: series.Error));
        }

        var shared = status.HasShared ? await sweeps.Shared(status.Id, cancellation) : null;
        Overview = new SweepOverview(status.Name, digests, shared);
        Summary.Write(folder);
        OverviewFiles.Write(folder, Overview);
    }

    private async IAsyncEnumerable<(SeriesDigest Digest, WrittenSeries? Written)> WriteEach(
        string folder,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var longest = submission.Series.Max(series => series.Values.Count);
        var atOnce = Math.Clamp(SamplesAtOnce / longest, 1, Math.Min(2 * Environment.ProcessorCount, MostAtOnce));
        var started = new Queue<Task<(SeriesDigest, WrittenSeries?)>>();
        try
        {
            foreach (var series in Enumerable.Range(0, status.Series.Count))
            {
                started.Enqueue(Task.Run(() => WriteOne(folder, series, cancellation), cancellation));
                while (started.Count == atOnce || (started.Count > 0 && series == status.Series.Count - 1))
                {
                    yield return await started.Dequeue();
                }
            }
        }
        finally
        {
            // After a failure, nothing may still be writing when the caller clears up.
            await ((Task)Task.WhenAll(started)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<(SeriesDigest, WrittenSeries?)> WriteOne(
        string folder,
        int series,
        CancellationToken cancellation
    )
    {
        var own = status.Series[series];
        if (!own.HasResult)
        {
            return (new SeriesDigest(own.Name, Error: own.Error), null);
        }

        var json = await sweeps.Result(status.Id, series, cancellation);
        var result = Json.Read<SweepResult>(json.Span).In(Words);
        var preparation = await sweeps.Preparation(status.Id, series, cancellation);
        var path = Path.Combine(folder, Subfolders[series]);
        Report.Of(submission.Series[series], preparation, result, command).Write(path, isAmongOthers: HasSeveral);
        await WriteDraws(path, series, result, cancellation);
        ResultFiles.Write(path, submission.Series[series], result, json);

        var link = $"{Uri.EscapeDataString(Subfolders[series])}/{Page.FileName}";
        var digested = HasSeveral ? DigestedResult.Of(submission.Series[series], result) : null;
        return (new SeriesDigest(own.Name, link, digested), new WrittenSeries(own.Name, Subfolders[series], result));
    }

    // Draws written before an extension would no longer match the result, so they are written again unasked.
    private async Task WriteDraws(string folder, int series, SweepResult result, CancellationToken cancellation)
    {
        var earlier = StanCsv.Files(folder).ToList();
        if (!WithDraws && earlier.Count == 0)
        {
            return;
        }

        var chains = result.Models.First(model => model.IsOf(result.Optimal)).Chains;
        // None is replaced until all have come, so that a failure leaves the earlier set whole.
        List<string> texts = [];
        for (var chain = 0; chain < chains; chain++)
        {
            texts.Add(await sweeps.Draws(status.Id, series, chain, cancellation));
        }

        Directory.CreateDirectory(Path.Combine(folder, StanCsv.Folder));
        foreach (var (chain, text) in texts.Index())
        {
            AtomicFile.WriteText(StanCsv.PathOf(folder, chain), text);
            earlier.Remove(StanCsv.PathOf(folder, chain));
        }

        earlier.ForEach(File.Delete);
    }
}
