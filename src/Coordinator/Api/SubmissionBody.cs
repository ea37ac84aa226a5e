using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Api;

/// <summary>The body of a submission. It stays in memory, since a server may have no disk to write on.</summary>
internal sealed class SubmissionBody : IDisposable
{
    public const string WrongType = "The body must be JSON, sent with 'Content-Type: application/json'.";

    private const int PieceBytes = 64 << 10;

    private static readonly JsonSerializerOptions s_today = Json.Configure(
        new JsonSerializerOptions(JsonSerializerDefaults.Web)
        {
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        }
    );

    // The API ignores the case of field names, and both readings must see the same fields.
    private static readonly JsonSerializerOptions s_asReleased = new(Json.Options)
    {
        PropertyNameCaseInsensitive = true,
    };

    private readonly PipeReader _reader;
    private ReadOnlySequence<byte> _json;

    public SubmissionBody(HttpRequest request) =>
        _reader = PipeReader.Create(
            InUtf8(request),
            new StreamPipeReaderOptions(bufferSize: PieceBytes, leaveOpen: true)
        );

    /// <summary>Receives it, and stops at once if it passes a limit.</summary>
    public async Task<Submission> Read(CancellationToken cancellation)
    {
        try
        {
            await Receive(cancellation);
            return Parse(s_today)
                ?? throw new InvalidInputException("The body is null. Send an object with an id and series.");
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(JsonMistakes.Describe(error), error);
        }
    }

    /// <summary>
    /// Whether the first release would have made this recorded sweep of it. What the body leaves out may have had
    /// another default then.
    /// </summary>
    public bool MadeBefore(string fingerprint)
    {
        try
        {
            return Parse(s_asReleased)!.Matches(fingerprint);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    public void Dispose() => _reader.Complete();

    private static Stream InUtf8(HttpRequest request)
    {
        if (!request.HasJsonContentType())
        {
            throw new ProblemException(415, WrongType);
        }

        var encoding = request.GetTypedHeaders().ContentType?.Encoding;
        return encoding is null || encoding.CodePage == Encoding.UTF8.CodePage
            ? request.Body
            : Encoding.CreateTranscodingStream(request.Body, encoding, Encoding.UTF8, leaveOpen: true);
    }

    private async Task Receive(CancellationToken cancellation)
    {
        var limits = new BodyLimits(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        var mark = Encoding.UTF8.GetPreamble();
        var read = await _reader.ReadAtLeastAsync(mark.Length, cancellation);
        var start = read.Buffer.GetPosition(read.Buffer.FirstSpan.StartsWith(mark) ? mark.Length : 0);
        if (read.Buffer.IsEmpty)
        {
            throw new InvalidInputException("The body is empty. Send a JSON object with an id and series.");
        }

        var uncounted = start;
        while (true)
        {
            var rest = read.Buffer.Slice(uncounted);
            uncounted = rest.GetPosition(limits.Take(rest, read.IsCompleted));
            if (read.IsCompleted)
            {
                _json = read.Buffer.Slice(start);
                return;
            }

            // Nothing is consumed, so the pieces stay where they are until the reader is completed.
            _reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            read = await _reader.ReadAsync(cancellation);
        }
    }

    private Submission? Parse(JsonSerializerOptions options)
    {
        var reader = new Utf8JsonReader(_json);
        return JsonSerializer.Deserialize<Submission>(ref reader, options);
    }
}
