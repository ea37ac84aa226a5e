using Microsoft.AspNetCore.Http;
using SdeCluster.Coordinator.Services;
using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Dashboard;

/// <summary>How a file was read, to check before submitting it.</summary>
internal sealed record Preview(string Description, IEnumerable<MessagePart[]> Notes, PlotlyFigure Figure);

/// <summary>The fields of the dashboard's form. The file itself is the request's body, and goes through the command line's reader.</summary>
internal sealed record Upload(
    string File,
    string? Name,
    string? Column,
    double? Rate,
    string? MissingValue,
    string? Transform,
    string? Preset,
    string? Kernels,
    string? Bases,
    int? Chains,
    int? Iterations,
    int? MaxSegments,
    string? Sheet,
    string? DateOrder,
    string? DecimalMark,
    string? Lines,
    string? Period,
    string? PeakMethod,
    string? Mean,
    string? Drift,
    string? Changes,
    double? TimeLimit,
    string? Time,
    string? TimeFormat,
    string? TimeUnit,
    string? TimeZone,
    string? Resample,
    int? HeaderLine,
    string? Group,
    string? From,
    string? To,
    int? Decimate,
    bool? IgnoreTimes,
    string? Priority,
    string? Submitter
)
{
    public async Task<Preview> Preview(HttpRequest request)
    {
        var (reading, submission) = await Read(request);
        var series = SeriesRules.Check(reading.Series, submission.Settings).Transformed;
        return new(
            reading.Description,
            reading.Notes.Select(note => Message.Parts(note)),
            PlotlyFigure.Of(
                new SeriesFigures(series).Series(series.Name ?? "value", []) with
                {
                    Title = "What will be analysed",
                }
            )
        );
    }

    public async Task<SweepStatus> Submit(HttpRequest request, SweepService sweeps, CancellationToken gone)
    {
        var limit = new Continuation(TimeLimit: TimeLimit).Checked();
        var handling = new SweepHandling(
            SweepHandling.ParsePriority(Priority),
            Submitter: Submitter ?? Api.SweepRoutes.AddressOfClient(request)
        );
        var status = await sweeps.Commands.Submit((await Read(request)).Submission, handling, gone);
        return TimeLimit is null ? status : await sweeps.Commands.Resume(status.Id, limit, gone);
    }

    public async Task<(SeriesReading Reading, Submission Submission)> Read(HttpRequest request)
    {
        Limits.CheckBytes(request.ContentLength ?? 0);
        using var content = new MemoryStream();
        await request.Body.CopyToAsync(content, request.HttpContext.RequestAborted);
        var reading = SeriesReader.Read(File, content.ToArray(), ReadOptions());
        var usual = new SweepSettings();
        var settings = new SweepSettings
        {
            Preset = Names.ParseIfGiven<Preset>(Setting.Preset, Preset) ?? usual.Preset,
            Transforms = [.. Words(Transform).Select(word => Names.Parse<Transform>(Setting.Transform, word))],
            Periods = [.. Words(Period).Select(Names.Period)],
            Kernels = Names.Kernels(Setting.Kernels, Words(Kernels)),
            Bases = Bases is null ? usual.Bases : BasesSyntax.Parse(Bases),
            Lines = Names.ParseIfGiven<LineChoice>(Setting.Lines, Lines),
            PeakMethod = Names.ParseIfGiven<PeakMethod>(Setting.PeakMethod, PeakMethod),
            Mean = Names.ParseIfGiven<MeanChoice>(Setting.Mean, Mean),
            Drift = Names.ParseIfGiven<DriftChoice>(Setting.Drift, Drift),
            Changes = Names.ParseIfGiven<ChangeMethod>(Setting.Changes, Changes),
            MaxSegments = MaxSegments,
            Iterations = Iterations,
            Chains = Chains ?? usual.Chains,
        };
        return (
            reading,
            new Submission
            {
                Id = "upload",
                Name = Name ?? Path.GetFileNameWithoutExtension(File),
                Settings = settings,
                Series = [reading.Series],
            }
                .Resolved()
                .WithContentId()
        );
    }

    private ReadOptions ReadOptions() =>
        new()
        {
            Column = Column,
            Sheet = Sheet,
            Group = Group,
            HeaderLine = HeaderLine,
            MissingValues = Words(MissingValue),
            DecimalMark = DecimalMark,
            Rate = Rate,
            Time = Words(Time),
            TimeFormat = TimeFormat,
            TimeUnit = TimeUnit,
            TimeZone = TimeZone,
            DateOrder = DateOrder,
            Resample = Resample,
            IgnoreTimes = IgnoreTimes ?? false,
            From = From,
            To = To,
            Decimate = Decimate,
        };

    private static string[] Words(string? list) =>
        list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
}
