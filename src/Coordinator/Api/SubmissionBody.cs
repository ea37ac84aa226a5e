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

    private static readonly JsonSerializerOptions s_options = Json.Configure(
        new JsonSerializerOptions(JsonSerializerDefaults.Web)
        {
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        }
    );

    private readonly PipeReader _reader;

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
            var reader = new Utf8JsonReader(await Receive(cancellation));
            return JsonSerializer.Deserialize<Submission>(ref reader, s_options)
                ?? throw new InvalidInputException("The body is null. Send an object with an id and series.");
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(JsonMistakes.Describe(error), error);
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

    private async Task<ReadOnlySequence<byte>> Receive(CancellationToken cancellation)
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
                return read.Buffer.Slice(start);
            }

            // Nothing is consumed, so the pieces stay where they are until the reader is completed.
            _reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            read = await _reader.ReadAsync(cancellation);
        }
    }
}
