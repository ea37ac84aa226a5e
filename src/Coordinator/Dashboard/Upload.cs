using Microsoft.AspNetCore.Http;
using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Dashboard;

/// <summary>How a file was read, to check before submitting it.</summary>
internal sealed record Preview(string Description, IReadOnlyList<string> Notes, PlotlyFigure Figure);

/// <summary>The fields of the dashboard's form. The file itself is the request's body, and goes through the command line's reader.</summary>
internal sealed record Upload(
    string File,
    string? Name,
    string? Column,
    double? Rate,
    string? MissingValue,
    string? Transform,
    string? Kernels,
    string? Bases,
    int? Chains,
    int? Iterations,
    int? MaxSegments,
    string? Sheet,
    string? DateOrder,
    string? DecimalMark,
    string? Lines,
    string? PeakMethod,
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
        var series = new Analysis(reading.Series, submission.Settings).Series;
        return new(
            reading.Description,
            reading.Notes,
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
        var status = await sweeps.Submit((await Read(request)).Submission, handling, gone);
        return TimeLimit is null ? status : await sweeps.Resume(status.Id, limit, gone);
    }

    public async Task<(SeriesReading Reading, Submission Submission)> Read(HttpRequest request)
    {
        Limits.CheckBytes(request.ContentLength ?? 0);
        using var content = new MemoryStream();
        await request.Body.CopyToAsync(content, request.HttpContext.RequestAborted);
        var reading = SeriesReader.Read(File, content.ToArray(), ReadOptions());
        var choices = new ModelChoices
        {
            Kernels = Words(Kernels) is [_, ..] kernels ? Names.Kernels("--kernels", kernels) : null,
            Bases = Bases is null ? null : BasesSyntax.Parse(Bases),
            Lines = Names.ParseIfGiven<LineChoice>("--lines", Lines),
            PeakMethod = Names.ParseIfGiven<PeakMethod>("--peak-method", PeakMethod),
            Changes = Names.ParseIfGiven<ChangeMethod>("--changes", Changes),
            MaxSegments = MaxSegments,
            Iterations = Iterations,
        };
        var usual = choices.Over(new SweepSettings());
        var settings = usual with
        {
            Transforms = [.. Words(Transform).Select(word => Names.Parse<Transform>("--transform", word))],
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
                .Checked()
                .WithContentId()
        );
    }

    private ReadOptions ReadOptions() =>
        new()
        {
            Column = Column,
            Sheet = Sheet,
            Group = Unquoted(Group),
            HeaderLine = HeaderLine,
            MissingValues = [.. Words(MissingValue).Select(Unquoted).OfType<string>()],
            DecimalMark = DecimalMark,
            Rate = Rate,
            Time = Words(Time),
            TimeFormat = Unquoted(TimeFormat),
            TimeUnit = TimeUnit,
            TimeZone = TimeZone,
            DateOrder = DateOrder,
            Resample = Resample,
            IgnoreTimes = IgnoreTimes ?? false,
            From = Unquoted(From),
            To = Unquoted(To),
            Decimate = Decimate,
        };

    /// <summary>Refusals quote their advice for a shell, and it is pasted into the form as it stands.</summary>
    private static string? Unquoted(string? text) =>
        text is ['\'' or '"', .. var inner, var last] && last == text[0] ? inner : text;

    private static string[] Words(string? list) =>
        list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
}
