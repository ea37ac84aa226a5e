using SdeCluster.Inference.Messages;

namespace SdeCluster.Inference;

/// <summary>A series or a setting cannot be used. The message names the cause and the remedy, and is fit to show a user.</summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Creates the exception from a message that names the cause and the remedy.</summary>
    public InvalidInputException(string message, Exception? innerException = null)
        : base(new LibraryWords().Put(message), innerException) => MarkedMessage = message;

    /// <summary>For an interface to put in its own <see cref="Words"/>.</summary>
    internal string MarkedMessage { get; }
}
