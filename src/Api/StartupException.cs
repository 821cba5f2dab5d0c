namespace Issuant.Api;

/// <summary>A problem that the user can mend. The message says how, and is shown without a stack trace.</summary>
internal sealed class StartupException(string message) : Exception(message);
