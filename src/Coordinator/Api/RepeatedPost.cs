using System.Text.Json;
using Microsoft.AspNetCore.Http;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Api;

/// <summary>
/// Recognises a body that made its sweep before a default changed. What the body leaves out now means something else,
/// so it is read a second time, as the first release would have read it.
/// </summary>
internal static class RepeatedPost
{
    // The API ignores the case of field names, and both readings must see the same fields.
    private static readonly JsonSerializerOptions s_asReleased = new(Json.Options)
    {
        PropertyNameCaseInsensitive = true,
    };

    /// <summary>Middleware that lets a submission's body be read again. It stays in memory, since a server may have no disk to write on.</summary>
    public static Task KeepBody(HttpContext context, RequestDelegate next)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<ReadsBodyTwice>() is not null)
        {
            context.Request.EnableBuffering(bufferThreshold: ApiServer.MostRequestBytes);
        }

        return next(context);
    }

    /// <summary>Whether the id has a sweep, and that sweep is what the first release would have made of the body.</summary>
    public static async Task<bool> IsOfEarlierSweep(
        HttpRequest request,
        string id,
        SweepService sweeps,
        CancellationToken cancellation
    )
    {
        if (!Submission.IsId(id) || await sweeps.FindIdentity(id, cancellation) is not { } recorded)
        {
            return false;
        }

        request.Body.Position = 0;
        try
        {
            var asReleased = await JsonSerializer.DeserializeAsync<Submission>(
                request.Body,
                s_asReleased,
                cancellation
            );
            return asReleased!.Matches(recorded.Fingerprint);
        }
        catch (JsonException)
        {
            // The body is not UTF-8, so only today's reading of it counts.
            return false;
        }
    }

    /// <summary>Marks the route for <see cref="KeepBody"/>.</summary>
    public sealed record ReadsBodyTwice;
}
