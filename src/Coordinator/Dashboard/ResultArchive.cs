using System.IO.Compression;
using System.IO.Pipelines;
using Microsoft.AspNetCore.Http;
using SdeCluster.Coordinator.Services;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage.Runs;
using Refusal = SdeCluster.Protocol.Answer.Types.Refusal;

namespace SdeCluster.Coordinator.Dashboard;

/// <summary>A sweep's folder as a zip file. Each series is sent as soon as it is written, and then deleted from the server's disk.</summary>
internal static class ResultArchive
{
    public static async Task Send(string id, SweepService sweeps, HttpResponse response, CancellationToken gone)
    {
        var status = await sweeps.Queries.Status(id, gone);
        if (status.Study is null ? status.SeriesFinished == 0 : status.State != SweepState.Finished)
        {
            throw new RefusedException(Refusal.Conflict, $"Sweep '{id}' has no results yet.");
        }

        response.ContentType = "application/zip";
        response.Headers.ContentDisposition = $"attachment; filename={status.Id}.zip";
        await response.StartAsync(gone);
        await response.BodyWriter.FlushAsync(gone);
        var folder = Directory.CreateTempSubdirectory("sde-results-");
        try
        {
            var results = new ResultFolder(sweeps.Results, status, await sweeps.Store.Input(id, gone), command: null)
            {
                IsForAnySystem = true,
                Words = DashboardRoutes.WordsFor(id, response.HttpContext.Request),
            };
            await Write(results, status, folder.FullName, response.BodyWriter, gone);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    // The zip's directory is written only at the end. After a failure it is left out, so that the part cannot pass for the whole.
    private static async Task Write(
        ResultFolder results,
        SweepStatus status,
        string folder,
        PipeWriter body,
        CancellationToken gone
    )
    {
        var zip = await ZipArchive.CreateAsync(
            body.AsStream(leaveOpen: true),
            ZipArchiveMode.Create,
            leaveOpen: true,
            null,
            gone
        );
        async Task Move(string subfolder)
        {
            var path = Path.Combine(folder, subfolder);
            foreach (
                var file in Directory.GetFiles(path, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            )
            {
                var name = Path.GetRelativePath(folder, file).Replace(Path.DirectorySeparatorChar, '/');
                await zip.CreateEntryFromFileAsync(file, name, CompressionLevel.Fastest, gone);
                File.Delete(file);
            }
        }

        if (status.Study is null)
        {
            await foreach (var series in results.WriteSeries(folder, gone))
            {
                await Move(series.Folder);
            }
        }
        else
        {
            await results.WriteStudy(folder, gone);
        }

        await Move("");
        await zip.DisposeAsync();
    }
}
